rule figure:
    input:
        wiring.figure_inputs,
    output:
        layout.figure("{figure}")[0],
        report(
            layout.figure("{figure}")[1],
            caption="../report/figure.rst",
            category="Figures",
            labels={"figure": "{figure}"},
        ),
    log:
        layout.log("figure", "{figure}"),
    benchmark:
        layout.benchmark("figure", "{figure}")
    localrule: True
    resources:
        mem_mb=memory(lambda wildcards: 400 + 2e-4 * wiring.figure_rows(wildcards)),
        runtime=runtime(lambda wildcards: 1e-5 * wiring.figure_rows(wildcards)),
    params:
        runner=wiring.runner,
        recipe=lambda wildcards: plan.figure_recipe(wildcards.figure),
        caption=lambda wildcards: plan.figures[wildcards.figure].caption,
    message:
        "Drawing {wildcards.figure}"
    shell:
        job("figure", "{wildcards.figure} {params.recipe}")


rule claims:
    input:
        wiring.claims_inputs,
    output:
        layout.claims()[0],
        report(
            layout.claims()[1],
            caption="../report/claims.rst",
            category="Claims",
            labels={"page": "scorecard"},
        ),
    log:
        layout.log("claims", "claims"),
    benchmark:
        layout.benchmark("claims", "claims")
    localrule: True
    resources:
        mem_mb=memory(lambda wildcards: 400 + 1e-3 * wiring.rows(*plan.claim_tables)),
        runtime=runtime(lambda wildcards: 1e-5 * wiring.rows(*plan.claim_tables)),
    params:
        runner=wiring.runner,
        recipe=lambda wildcards: plan.claims_recipe(),
    message:
        "Checking the paper's claims"
    shell:
        job("claims", "{params.recipe}")
