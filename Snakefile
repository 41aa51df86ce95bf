# config.yaml → cells → tables → figures and claims. docs/pipeline.md is the manual.
import re
import sys
from pathlib import Path

sys.path.insert(0, str(Path(workflow.basedir) / "src"))

from repsys.cells import KINDS
from repsys.pipeline.wiring import Wiring, check_yaml, memory, runtime

check_yaml("config.yaml")


configfile: "config.yaml"


report: "workflow/report/study.rst"


wiring = Wiring(config, workflow)
plan, layout = wiring.plan, wiring.layout


rule all:
    input:
        wiring.everything,


include: "workflow/rules/common.smk"
include: "workflow/rules/cells.smk"
include: "workflow/rules/tables.smk"
include: "workflow/rules/figures.smk"


onstart:
    wiring.start()


onsuccess:
    wiring.finish()
