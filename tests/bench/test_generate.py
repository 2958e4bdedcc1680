import numpy as np
import pytest

from gpu_ialns.bench.generate import generate
from gpu_ialns.judge.check import check
from gpu_ialns.model.errors import InputError


def table(problem):
    columns = problem.coordinates, problem.delivery, problem.pickup, problem.ready, problem.due
    return np.column_stack(columns)


@pytest.mark.slow
@pytest.mark.parametrize("layout", ["clustered", "random", "mixed"])
@pytest.mark.parametrize("windows", ["tight", "wide"])
@pytest.mark.parametrize("customers", [1, 2, 300])
def test_a_vehicle_for_each_customer_is_feasible(layout, windows, customers):
    problem = generate(customers, layout=layout, windows=windows, seed=customers)
    assert check(problem, [[row] for row in range(1, customers + 1)]).feasible
    assert (table(problem) % 1 == 0).all()
    assert problem.delivery[1:].all() and problem.pickup[1:].all()


@pytest.mark.slow
def test_everyone_in_the_largest_problem_can_be_served():
    unserved = check(generate(20_000, layout="mixed"), []).unserved
    assert len(unserved) == 20_000
    assert all("a vehicle is free" in left.reason for left in unserved)


def test_the_seed_decides_the_problem():
    first, again, other = (table(generate(20, seed=seed)) for seed in (1, 1, 2))
    assert (first == again).all()
    assert (first != other).any()


def test_the_options_do_what_they_say():
    def spacing(problem):
        rows = problem.customers
        return np.sort(problem.distance(rows[:, None], rows))[:, 1].mean()

    def width(problem):
        return (problem.due - problem.ready)[1:].mean()

    clustered, mixed, random = (generate(200, layout=x) for x in ("clustered", "mixed", "random"))
    assert spacing(clustered) < spacing(mixed) < spacing(random)
    assert width(generate(200, windows="wide")) > 3 * width(random)


@pytest.mark.parametrize(
    "arguments",
    [{"customers": 0}, {"customers": 10**9}, {"layout": "ring"}, {"windows": "no"}, {"seed": -1}],
)
def test_bad_arguments_are_refused(arguments):
    with pytest.raises(InputError, match=next(iter(arguments))):
        generate(**{"customers": 5} | arguments)
