"""What a rule is shown, and what it answers."""

from collections.abc import Callable, Iterable
from math import inf
from typing import ClassVar, NamedTuple

from gpu_ialns.judge.visits import Visits
from gpu_ialns.judge.walk import Day, Walk
from gpu_ialns.model import Floats, Violation


class Obstacle(NamedTuple):
    """One test, put to many customers at once."""

    excess: Floats  # above 0 for those who fail it
    describe: Callable[[int], str]  # for the customer at that index
    on_any_path: bool = False  # whether it holds whatever shortcuts there are


class Rule:
    """A rule defines those of the methods that apply to it.

    Rules are asked in rising `order`, and last without one. A customer who fails several is told
    of the first. One that is `only_under` a further rule is shown no route of other problems.
    """

    defined: ClassVar[list[type["Rule"]]] = []
    order: ClassVar[float]
    only_under: ClassVar[str]
    holds_alone = True  # for a trial trip to one order, on any vehicle of a type

    def __init_subclass__(cls, order: float = inf, only_under: str = "") -> None:
        cls.order, cls.only_under = order, only_under
        Rule.defined.append(cls)

    def of_plan(self, day: Day) -> Iterable[Violation]:
        """Yield the violations that take more than one route to see."""
        return ()

    def of_route(self, walk: Walk) -> Iterable[Violation]:
        """Yield the violations on one route."""
        return ()

    def obstacles(self, visits: Visits) -> Iterable[Obstacle]:
        """Yield what keeps a type of vehicle from customers even when it has nothing else to do.

        An obstacle must hold on every route, since it is reported as proof. Every type must get
        the same tests, in the same order.
        """
        return ()

    def reason(self, day: Day, row: int, so_far: str) -> str:
        """Return why this customer is on no route: the reason `so_far`, or a better one."""
        return so_far

    def remarks(self, day: Day) -> Iterable[str]:
        """Yield what is worth knowing of any plan."""
        return ()

    def notes(self, day: Day, complete: bool) -> Iterable[str]:
        """Yield remarks on a plan that is not feasible. It is `complete` if nobody is missing."""
        return ()
