"""The generic profile's status command, against a made-up squeue."""

import shutil
import subprocess

import pytest
import yaml
from checkouts import ROOT


@pytest.mark.parametrize("line_end", ["\n", "\r\n"], ids=["LF", "CRLF"])
@pytest.mark.parametrize(
    ("squeue", "answer"),
    [
        ("echo state=RUNNING", "running"),
        ("echo state=COMPLETED", "success"),
        ("echo 'error: Invalid job id specified' >&2; exit 1", "success"),
        ("echo 'error: Socket timed out on send/recv' >&2; exit 1", "running"),
        ("echo state=SPECIAL_EXIT", "failed"),
        ("echo state=OUT_OF_MEMORY", "failed"),
        ("echo state=EXPEDITING", "running"),
        ("echo 'CLUSTER: cluster'", "success"),
        ('[ -n "$SQUEUE_NAMES" ] || echo state=RUNNING', "running"),
        ('case "$*" in *--all*--clusters=cluster) echo state=RUNNING ;; esac', "running"),
        (None, ""),
    ],
)
def test_each_state_has_its_answer(tmp_path, line_end, squeue, answer):
    profile = shutil.copytree(ROOT / "profiles/generic", tmp_path / "profiles/generic")
    (profile / "status.sh").write_text((profile / "status.sh").read_text(), newline=line_end)
    for tool in ("sh", "tr", "tail", "env", "sed"):  # and no real squeue
        (tmp_path / tool).symlink_to(shutil.which(tool))
    if squeue:
        (tmp_path / "squeue").write_text(f"#!/bin/sh\n{squeue}\n")
        (tmp_path / "squeue").chmod(0o755)
    command = yaml.safe_load((profile / "config.yaml").read_text())["cluster-generic-status-cmd"]
    done = subprocess.run(
        f"{command} '12;cluster'",
        shell=True,
        cwd=tmp_path,
        env={"PATH": str(tmp_path), "SQUEUE_NAMES": "other"},
        capture_output=True,
        text=True,
    )
    assert (done.stdout.strip(), done.returncode) == (answer, 0 if answer else 1)
    assert answer or "squeue failed" in done.stderr
