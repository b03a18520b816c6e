"""Say why something that should be an order of the jobs is not one."""

from typing import Any


def why_no_order(got: Any, jobs: int) -> str | None:
    """Name a job that is repeated or unknown in a plain list of the right length."""
    if not isinstance(got, list) or len(got) != jobs:
        return None
    if not all(isinstance(job, int | float) for job in got):
        return None
    if sorted(got) == list(range(1, jobs + 1)):
        return "You count the jobs from 1. Count them from 0."
    for job in got:
        if job not in range(jobs):
            return f"{job:g} is no job: the jobs are 0 to {jobs - 1}."
        if got.count(job) > 1:
            return f"Job {job:g} appears more than once. Each job must appear exactly once."
    return None
