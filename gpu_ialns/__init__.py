"""Vehicle routing with simultaneous delivery and pickup and time windows.

The names below are the whole public API. The subpackages are internal.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from gpu_ialns.formats.problems.reading import read
from gpu_ialns.judge.check import check
from gpu_ialns.model.changes import Change, Changes
from gpu_ialns.model.errors import EngineError, InputError
from gpu_ialns.model.fleet import Break, VehicleType
from gpu_ialns.model.parameters import Parameters
from gpu_ialns.model.plan import Plan, Rest, Route, Stop, Unserved, Violation
from gpu_ialns.model.problem import Problem
from gpu_ialns.model.result import OperatorStats, Progress, Replan, Result
from gpu_ialns.model.traffic import Period

if TYPE_CHECKING:
    from gpu_ialns.formats.plans.writing import write, write_driver_pages
    from gpu_ialns.planning.batch import BatchResult, solve_batch
    from gpu_ialns.planning.comparison.comparison import Comparison, compare
    from gpu_ialns.planning.many import Outcome, solve_many
    from gpu_ialns.planning.offers.offer import Offer, offer
    from gpu_ialns.planning.replanning.replan import replan
    from gpu_ialns.planning.tradeoffs.tradeoff import Tradeoff, tradeoff
    from gpu_ialns.search.solve import solve

# These are imported when first used, so that reading and checking start sooner.
_MODULE_OF = {
    "write": "gpu_ialns.formats.plans.writing",
    "write_driver_pages": "gpu_ialns.formats.plans.writing",
    "BatchResult": "gpu_ialns.planning.batch",
    "solve_batch": "gpu_ialns.planning.batch",
    "Comparison": "gpu_ialns.planning.comparison.comparison",
    "compare": "gpu_ialns.planning.comparison.comparison",
    "Outcome": "gpu_ialns.planning.many",
    "solve_many": "gpu_ialns.planning.many",
    "Offer": "gpu_ialns.planning.offers.offer",
    "offer": "gpu_ialns.planning.offers.offer",
    "replan": "gpu_ialns.planning.replanning.replan",
    "Tradeoff": "gpu_ialns.planning.tradeoffs.tradeoff",
    "tradeoff": "gpu_ialns.planning.tradeoffs.tradeoff",
    "solve": "gpu_ialns.search.solve",
}

__all__ = [
    "BatchResult",
    "Break",
    "Change",
    "Changes",
    "Comparison",
    "EngineError",
    "InputError",
    "Offer",
    "OperatorStats",
    "Outcome",
    "Parameters",
    "Period",
    "Plan",
    "Problem",
    "Progress",
    "Replan",
    "Rest",
    "Result",
    "Route",
    "Stop",
    "Tradeoff",
    "Unserved",
    "VehicleType",
    "Violation",
    "check",
    "compare",
    "offer",
    "read",
    "replan",
    "solve",
    "solve_batch",
    "solve_many",
    "tradeoff",
    "write",
    "write_driver_pages",
]


def __dir__() -> list[str]:
    return [*globals(), *_MODULE_OF]


if not TYPE_CHECKING:  # which would take any misspelt name for one of these

    def __getattr__(name: str) -> object:
        if name not in _MODULE_OF:
            raise AttributeError(f"module 'gpu_ialns' has no attribute {name!r}")
        return getattr(import_module(_MODULE_OF[name]), name)
