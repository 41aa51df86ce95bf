# config.yaml → cells → tables → figures and claims. docs/pipeline.md is the manual.
import sys
from pathlib import Path

sys.path.insert(0, str(Path(workflow.current_basedir.get_path_or_uri(secret_free=True)) / "src"))


include: "workflow/study.smk"


rule all:
    input:
        rules.study.input,
