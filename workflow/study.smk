# All of the rules. A Snakefile includes this file, or takes it as a module.
from repsys.paper import publish
from repsys.pipeline.running.wiring import config_file, job, memory, runtime, wire


configfile: config_file(workflow)


report: "report/study.rst"


wiring = wire(config, workflow, publish)
results_folder, run_folder = wiring.results_folder, wiring.run_folder


rule study:
    """Every table, figure and claim, and the report."""
    input:
        wiring.everything,


include: "rules/cells.smk"
include: "rules/tables.smk"
include: "rules/figures.smk"
include: "rules/report.smk"
