def one_of(names):
    return "|".join(map(re.escape, names)) or "(?!)"


def job(task, arguments):
    """The shell command of a task in repsys.pipeline.jobs."""
    return f"{{params.runner:q}} {task} {arguments} > {{log:q}} 2>&1"


wildcard_constraints:
    run="[0-9A-Za-z-]+",
    block="[0-9]+",
    kind=one_of(KINDS),
    study=one_of(plan.config.studies),
    dataset=one_of(plan.config.datasets),
    figure=one_of(plan.figures),
