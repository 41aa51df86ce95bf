# All of the rules. A Snakefile includes this file, or takes it as a module.
from repsys.paper import publish
from repsys.pipeline.running.wiring import config_file, job, memory, runtime, wire


configfile: config_file(workflow)


report: "report/study.rst"


wiring = wire(config, workflow, publish)
layout, orders = wiring.layout, wiring.orders


rule study:
    """Every table, figure and claim."""
    input:
        wiring.everything,


include: "rules/cells.smk"
include: "rules/tables.smk"
include: "rules/figures.smk"
