rule compile:
    """Fill the kernel cache once, before an engine's jobs fan out."""
    output:
        touch(orders.marker("compile", "{block}")),
    log:
        layout.log("compile", orders.writer("{block}")),
    benchmark:
        layout.benchmark("compile", orders.writer("{block}"))
    wildcard_constraints:
        block="[0-9]+",
    priority: 10**6
    resources:
        mem_mb=memory(lambda wildcards: 200 + wiring.label(wildcards).megabytes),
        runtime=runtime(lambda wildcards: 20),
    params:
        runner=wiring.runner,
        engine=lambda wildcards: wiring.label(wildcards).engine,
    message:
        "Compiling the kernels of {params.engine}"
    shell:
        job("compile", "{wildcards.block}")


rule compute:
    """Add a block of cells to the store, which outlives a failed job; the output is a marker."""
    input:
        wiring.block_inputs,
    output:
        orders.marker("compute", "{block}"),
    log:
        layout.log("compute", orders.writer("{block}")),
    benchmark:
        layout.benchmark("compute", orders.writer("{block}"))
    wildcard_constraints:
        block="[0-9]+",
    priority: wiring.longest_first()
    resources:
        mem_mb=memory(lambda wildcards: wiring.label(wildcards).megabytes),
        runtime=runtime(lambda wildcards: wiring.label(wildcards).seconds),
    params:
        runner=wiring.runner,
        work=wiring.block_message,
    message:
        "Computing {params.work}"
    shell:
        job("compute", "{wildcards.block}")
