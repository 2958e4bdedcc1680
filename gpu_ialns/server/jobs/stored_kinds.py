"""The kinds of job that --data keeps.

Their names, queries and bodies are stored data, which every later release must still read.
"""

from gpu_ialns.server.jobs.drafts import Drafter
from gpu_ialns.server.jobs.kind import Draft, Kind
from gpu_ialns.server.programs import solve
from gpu_ialns.server.settings import Work
from gpu_ialns.server.worker import Report


def _solve(work: Work, solving: solve.Solving, report: Report) -> Draft:
    """Do what /solve does, and report the best plan on the way."""
    with solve.prepared(work, solving, report) as problem:
        drafter = Drafter(solving, problem, report)
        return drafter.last(solve.search(work, solving, problem, drafter.report))


SOLVE = Kind("solve", solve.read, _solve, solve.lane)
STORED_KINDS = (SOLVE,)
