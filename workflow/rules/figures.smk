rule figure:
    """Draw a figure from its tables, as PDF and PNG."""
    input:
        tables=lambda wildcards: wiring.inputs("figure", wildcards.name).tables,
        prepared=lambda wildcards: wiring.inputs("figure", wildcards.name).prepared,
    output:
        results_folder.outputs("figure", "{name}")[0],
        report(
            results_folder.outputs("figure", "{name}")[1],
            caption="../report/figure.rst",
            category="Figures",
            labels={"figure": "{name}"},
        ),
    log:
        results_folder.log("figure", "{name}"),
    benchmark:
        results_folder.benchmark("figure", "{name}")
    wildcard_constraints:
        name=wiring.names("figure"),
    localrule: True
    resources:
        mem_mb=memory(lambda wildcards: 400 + 2e-4 * wiring.rows("figure", wildcards.name)),
        runtime=runtime(lambda wildcards: 1e-5 * wiring.rows("figure", wildcards.name)),
    params:
        runner=wiring.runner,
        caption=wiring.caption,
    message:
        "Drawing {wildcards.name}"
    shell:
        job("figure", "{wildcards.name}")


if wiring.products.publication.scorecard:

    rule claims:
        """Check the paper's claims against the tables."""
        input:
            tables=lambda wildcards: wiring.inputs("claims", "claims").tables,
            prepared=lambda wildcards: wiring.inputs("claims", "claims").prepared,
        output:
            results_folder.outputs("claims", "claims")[0],
            report(
                results_folder.outputs("claims", "claims")[1],
                caption="../report/claims.rst",
                category="Claims",
                labels={"page": "scorecard"},
            ),
        log:
            results_folder.log("claims", "claims"),
        benchmark:
            results_folder.benchmark("claims", "claims")
        localrule: True
        resources:
            mem_mb=memory(lambda wildcards: 400 + 1e-3 * wiring.rows("claims", "claims")),
            runtime=runtime(lambda wildcards: 1e-5 * wiring.rows("claims", "claims")),
        params:
            runner=wiring.runner,
        message:
            "Checking the paper's claims"
        shell:
            job("claims", "claims")
