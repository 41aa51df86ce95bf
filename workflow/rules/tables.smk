rule table:
    input:
        wiring.table_inputs,
    output:
        layout.table("{study}"),
    log:
        layout.log("table", "{study}"),
    benchmark:
        layout.benchmark("table", "{study}")
    localrule: True
    resources:
        mem_mb=memory(lambda wildcards: 300 + 0.01 * len(plan.cells)),
        runtime=runtime(lambda wildcards: 1e-4 * wiring.rows(wildcards.study)),
    params:
        runner=wiring.runner,
        recipe=lambda wildcards: plan.table_recipe(wildcards.study),
    message:
        "Gathering the table {wildcards.study}"
    shell:
        job("table", "{wildcards.study} {params.recipe}")


rule dataset:
    input:
        wiring.dataset_inputs,
    output:
        layout.dataset("{dataset}"),
    log:
        layout.log("dataset", "{dataset}"),
    benchmark:
        layout.benchmark("dataset", "{dataset}")
    resources:
        mem_mb=memory(lambda wildcards: 600 + 2e-4 * wiring.rows(f"dataset_{wildcards.dataset}")),
        runtime=runtime(lambda wildcards: 2e-5 * wiring.rows(f"dataset_{wildcards.dataset}")),
    params:
        runner=wiring.runner,
        recipe=lambda wildcards: plan.table_recipe(f"dataset_{wildcards.dataset}"),
    message:
        "Inferring reputations from {wildcards.dataset}"
    shell:
        job("dataset", "{wildcards.dataset} {params.recipe}")
