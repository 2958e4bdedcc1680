"""Random locks for a re-plan, and what they promise."""

from gpu_ialns.judge.underway import with_fixed_stops
from gpu_ialns.model.locks import with_locks
from gpu_ialns.model.plan import transfer_stops
from gpu_ialns.model.roster import Matching


def random_locks(rng, plan, spared=()):
    """The plan with some more locked stops, and the arguments that lock the rest."""
    stops = [name for route in plan.routes for name in route.customers if rng.random() < 0.3]
    vehicles = [r.vehicle for r in plan.routes if r.vehicle not in spared and rng.random() < 0.25]
    return with_locks(plan, [*plan.locked, *stops]), {"lock": vehicles, "keep": rng.random() < 0.25}


def assert_locks_hold(problem, new, old, lock=(), keep=False):
    """A locked stop that is served has its vehicle and its order. Return those that are not."""
    unserved, lost = {left.id for left in new.unserved}, []
    transfers = transfer_stops(old.underway) - {name for r in new.routes for name in r.visits}
    # A type with no count has a number for each row, so a collection shifts those of later types.
    departed = [route.vehicle for route in old.routes if route.departure < new.underway.now]
    number = Matching.of(with_fixed_stops(problem, new.underway), old, departed).number
    routes = {route.vehicle: route.visits for route in new.routes}
    for route in old.routes:
        visits = routes.get(number(route.vehicle), [])
        if route.vehicle in lock:
            assert visits == route.visits
        elif not new.underway.breakdown_of(number(route.vehicle)):
            locked = [name for name in route.customers if keep or str(name) in old.locked]
            lost += [name for name in locked if name in unserved]
            kept = [name for name in locked if name not in unserved and name not in transfers]
            assert [name for name in visits if name in kept] == kept
            assert {*old.locked} & {*map(str, kept)} <= {*new.locked}
    return lost
