rule compile:
    """Fill the kernel cache once, before the jobs fan out."""
    output:
        touch(layout.compiled("{run}", "{kind}")),
    log:
        layout.log("compile", "{run}-{kind}"),
    benchmark:
        layout.benchmark("compile", "{run}-{kind}")
    priority: 10**6
    resources:
        mem_mb=memory(lambda wildcards: 600),
        runtime=runtime(lambda wildcards: 20),
    params:
        runner=wiring.runner,
    message:
        "Compiling the kernels of {wildcards.kind}"
    shell:
        job("compile_kernels", "{wildcards.kind}")


rule compute:
    """Add a block of cells to the store, which outlives a failed job; the output is a marker."""
    input:
        wiring.block_inputs,
    output:
        touch(layout.block_done("{run}", "{block}")),
    log:
        layout.log("compute", "{run}-{block}"),
    benchmark:
        layout.benchmark("compute", "{run}-{block}")
    priority: lambda wildcards: round(wiring.block(wildcards).seconds())
    resources:
        mem_mb=memory(lambda wildcards: wiring.block(wildcards).megabytes()),
        runtime=runtime(lambda wildcards: wiring.block(wildcards).seconds()),
    params:
        runner=wiring.runner,
        work=wiring.block_message,
    message:
        "Computing {params.work}"
    shell:
        job("compute", "{wildcards.run} {wildcards.block}")
