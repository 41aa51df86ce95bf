# config.yaml → cells → tables → figures and claims → report. docs/pipeline.md is the manual.
import sys
from pathlib import Path

sys.path.insert(0, str(Path(workflow.snakefile).parent / "src"))


include: "workflow/study.smk"


rule all:
    input:
        rules.study.input,
