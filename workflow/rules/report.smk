rule report_page:
    """Write the report from the tables and figures. The name `report` is Snakemake's own."""
    input:
        lambda wildcards: wiring.inputs("report_page", "report").tables,
    output:
        results_folder.report(),
    log:
        results_folder.log("report_page", "report"),
    benchmark:
        results_folder.benchmark("report_page", "report")
    localrule: True
    resources:
        mem_mb=memory(lambda wildcards: 500 + 1e-3 * wiring.rows("report_page", "report")),
        runtime=runtime(lambda wildcards: 1e-4 * wiring.rows("report_page", "report")),
    params:
        runner=wiring.runner,
    message:
        "Writing the report"
    shell:
        job("report_page", "report")
