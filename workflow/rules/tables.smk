rule prepare:
    """Make many tables, or many figures, in one process. Their own jobs move them into place."""
    input:
        blocks=wiring.batch_blocks,
        tables=wiring.batch_tables,
    output:
        touch(run_folder.marker("prepare", "{batch}")),
    log:
        results_folder.log("prepare", "{batch}"),
    benchmark:
        results_folder.benchmark("prepare", "{batch}")
    localrule: True
    resources:
        mem_mb=memory(lambda wildcards: 500 + 1e-3 * wiring.batch_rows(wildcards)),
        runtime=runtime(lambda wildcards: 20 + 1e-4 * wiring.batch_rows(wildcards)),
    params:
        runner=wiring.runner,
        products=wiring.batch_items,
    message:
        "Preparing {wildcards.batch}"
    shell:
        job("prepare", "{params.products}")


rule table:
    """Collect a study's cells from the store."""
    input:
        blocks=lambda wildcards: wiring.inputs("table", wildcards.name).blocks,
        prepared=lambda wildcards: wiring.inputs("table", wildcards.name).prepared,
    output:
        results_folder.outputs("table", "{name}"),
    log:
        results_folder.log("table", "{name}"),
    benchmark:
        results_folder.benchmark("table", "{name}")
    wildcard_constraints:
        name=wiring.names("table"),
    localrule: True
    resources:
        mem_mb=memory(lambda wildcards: 300 + 0.01 * wiring.rows("table", wildcards.name)),
        runtime=runtime(lambda wildcards: 1e-4 * wiring.rows("table", wildcards.name)),
    params:
        runner=wiring.runner,
    message:
        "Gathering the table {wildcards.name}"
    shell:
        job("table", "{wildcards.name}")


rule dataset:
    """Infer reputations from a rating file, which the receipt watches in place of Snakemake."""
    input:
        prepared=lambda wildcards: wiring.inputs("dataset", wildcards.name).prepared,
    output:
        results_folder.outputs("dataset", "{name}"),
    log:
        results_folder.log("dataset", "{name}"),
    benchmark:
        results_folder.benchmark("dataset", "{name}")
    wildcard_constraints:
        name=wiring.names("dataset"),
    resources:
        mem_mb=memory(lambda wildcards: 600 + 4e-4 * wiring.rows("dataset", wildcards.name)),
        runtime=runtime(lambda wildcards: 1e-4 * wiring.rows("dataset", wildcards.name)),
    params:
        runner=wiring.runner,
    message:
        "Inferring reputations from {wildcards.name}"
    shell:
        job("dataset", "{wildcards.name}")
