"""A stop cancels every cluster job. Snakemake's own executor runs here, without a scheduler."""

import threading
from types import SimpleNamespace
from unittest.mock import MagicMock

import pytest
from snakemake_interface_executor_plugins.executors.base import SubmittedJobInfo
from snakemake_interface_executor_plugins.executors.remote import RemoteExecutor

from repsys.pipeline.running.snakemake_internals import Snakemake


class Cluster(RemoteExecutor):
    """Its first status query about any job lasts until the executor shuts down."""

    def __init__(self, *arguments):
        self.submitted, self.cancelled = {}, []
        self.is_polling, self.is_ending = threading.Event(), threading.Event()
        super().__init__(*arguments)

    def run_job(self, job):
        self.submitted[job] = SubmittedJobInfo(job, external_jobid=f"id of {job}")
        self.report_job_submission(self.submitted[job], register_job=False)

    async def check_active_jobs(self, active_jobs):
        for job in active_jobs:
            self.is_polling.set()
            self.is_ending.wait()
            yield job

    def cancel_jobs(self, active_jobs):
        self.cancelled += [job.external_jobid for job in active_jobs]

    def shutdown(self):
        self.is_ending.set()
        super().shutdown()

    def print_job_error(self, *arguments, **details):
        pass


@pytest.fixture
def workflow(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / ".snakemake").mkdir()
    workflow = MagicMock(main_snakefile="Snakefile")
    workflow.modifier.path_modifier.prefix = None
    workflow.executor_plugin.executor = Cluster
    workflow.executor_plugin.common_settings.init_seconds_before_status_checks = 0
    workflow.remote_execution_settings = SimpleNamespace(
        max_status_checks_per_second=10,
        seconds_between_status_checks=0.01,
        jobname="{jobid}",
        jobscript=None,
        immediate_submit=False,
    )
    return workflow


@pytest.fixture(params=[1, 2], ids=["one module", "two modules"])
def executor(workflow, request):
    for _ in range(request.param):
        Snakemake(workflow).watch_cluster_jobs()
    executor = workflow.executor_plugin.executor(workflow, MagicMock())
    yield executor
    executor.shutdown()


def test_jobs_are_cancelled_while_their_status_is_asked_for(executor):
    executor.run_job("polled")
    assert executor.is_polling.wait(30)
    executor.run_job("new")
    executor.cancel()
    assert executor.cancelled == ["id of polled", "id of new"]


def test_jobs_that_have_ended_are_not_cancelled(executor):
    for job in ("done", "failed", "running"):
        executor.run_job(job)
    executor.report_job_success(executor.submitted["done"])
    executor.report_job_error(executor.submitted["failed"], msg="out of memory")
    executor.cancel()
    assert executor.cancelled == ["id of running"]


def test_a_submission_under_way_is_cancelled_and_no_other_begins(executor):
    executor.cancel()
    executor.report_job_submission(SubmittedJobInfo("late", "id of late"), register_job=False)
    executor.run_job("waiting")
    assert executor.cancelled == ["id of late"]
    assert not executor.submitted
