rule compile:
    """Fill the kernel cache once, before the many jobs that need the same kernels."""
    output:
        touch(run_folder.marker("compile", "{block}")),
    log:
        results_folder.log("compile", run_folder.writer("{block}")),
    benchmark:
        results_folder.benchmark("compile", run_folder.writer("{block}"))
    wildcard_constraints:
        block=r"\w+-[0-9]+",
    priority: 10**6
    resources:
        mem_mb=memory(lambda wildcards: 200 + wiring.summary(wildcards).megabytes),
        runtime=runtime(lambda wildcards: 20),
    params:
        runner=wiring.runner,
        main_piece=lambda wildcards: wiring.summary(wildcards).main_piece,
    message:
        "Compiling the kernels of {params.main_piece}"
    shell:
        job("compile", "{wildcards.block}")


rule compute:
    """Add a block of cells to the store, which outlives a failed job; the output is a marker."""
    input:
        kernels=wiring.kernels,
    output:
        run_folder.marker("compute", "{block}"),
    log:
        results_folder.log("compute", run_folder.writer("{block}")),
    benchmark:
        results_folder.benchmark("compute", run_folder.writer("{block}"))
    wildcard_constraints:
        block=r"\w+-[0-9]+",
    priority: wiring.longest_first()
    resources:
        mem_mb=memory(lambda wildcards: wiring.summary(wildcards).megabytes),
        runtime=runtime(lambda wildcards: wiring.summary(wildcards).seconds),
    params:
        runner=wiring.runner,
        work=wiring.block_message,
    message:
        "Computing {params.work}"
    shell:
        job("compute", "{wildcards.block}")
