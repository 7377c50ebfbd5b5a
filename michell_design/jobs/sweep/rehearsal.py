"""Compile what a sweep's designs need before its workers start."""

from michell_design.cases.calls import uses_panels
from michell_design.cases.schema.sweep import Sweep
from michell_design.jobs.sweep.designs import spread
from michell_design.jobs.sweep.job import Job
from michell_design.jobs.sweep.rows import Chunk


def rehearse(job: Job, sweep: Sweep) -> None:
    """Compute a few designs from all over the sweep and drop them, since a transom or a wall needs other kernels.

    Designs that take long are left to the workers, of which one compiles a missing kernel while the others wait.
    """
    sections = {path.partition(".")[0] for path in sweep.values} | {name for name in job.keys if job.keys[name]}
    if uses_panels(job.keys) or "resistance.method" in sweep.values or "attitude" in sections:
        return
    trials = list(zip(*map(spread, sweep.values.values()), strict=True))[::5]
    Chunk(job, 0, tuple(trial for index, trial in enumerate(trials) if trial not in trials[:index]))()
