"""Random bindings, preferences and relations for a problem, and what brute force makes of them.

The second half shares no code with the model's relations, the judge or the kernel.
"""

from contextlib import suppress
from dataclasses import replace
from itertools import combinations, count
from math import inf

import numpy as np

from gpu_ialns import InputError

TIES = (
    *("vehicle", "driver", "depot", "territory", "preferred", "position", "together", "apart"),
    *("one-of", "after", "locked"),
)


def with_ties(problem, seed, names, share=0.35):
    """Each of these ties goes to about this share of the orders, but never to a contradiction."""
    rng = np.random.default_rng([seed, 3])
    if {"vehicle", "driver", "territory", "preferred"} & {*names}:
        problem = problem.replace(fleet=list(map(_named, problem.fleet, count())))
    if {"territory", "preferred"} & {*names}:
        problem = problem.replace(preference_cost=int(rng.integers(5, 80)))
    for name in (name for name in TIES if name in names):
        for attempt in range(30):
            with suppress(InputError):
                problem = problem.replace(**_column(problem, name, rng, share * 0.9**attempt))
                break
    return problem


def _named(kind, index):
    drivers = [f"Ann {index}", f"Bob {index}"][: kind.count]
    territory = [["north"], ["south"], []][index % 3]
    return replace(kind, name=f"van {index}", drivers=drivers, territory=territory)


def _column(problem, name, rng, share):
    rows = rng.permutation(problem.customers).tolist()
    rows = rows[: max(round(share * len(rows)), min(2, len(rows)))]
    drivers = [driver for kind in problem.fleet for driver in kind.drivers]
    types = [kind.name for kind in problem.fleet]

    def some_of(choices):
        return [rng.choice(choices, rng.integers(1, 3)).tolist() for _ in rows]

    groups = [f"group {index}" for index in np.cumsum(rng.random(len(rows)) < 0.2) * 9999]
    groups = [f"{group} {index // 3}" for index, group in enumerate(groups)]
    earlier = [rows[max(k - 2, 0) : k][-rng.integers(1, 3) :] for k in range(len(rows))]
    field, cells = {
        "vehicle": lambda: ("vehicle", some_of(types)),
        "driver": lambda: ("driver", some_of(drivers)),
        "depot": lambda: ("from_depot", some_of([problem.ids[row] for row in problem.depots])),
        "territory": lambda: ("territory", some_of(["north", "south"])),
        "preferred": lambda: ("preferred_driver", some_of([*drivers, *types])),
        "position": lambda: ("position", rng.choice(["first", "last"], len(rows)).tolist()),
        "together": lambda: ("together", groups),
        "apart": lambda: ("apart", groups),
        "one-of": lambda: ("one_of", groups),
        "after": lambda: ("after", [e * (k % 3 > 0) for k, e in enumerate(earlier)]),
        "locked": lambda: ("locked_order", rng.integers(1, 9, len(rows)).tolist()),
    }[name]()
    column = [0 if name == "locked" else None] * len(problem.ids)
    for row, cell in zip(rows, cells, strict=True):
        column[row] = cell
    return {field: column}


def vehicles_of(problem):
    """Each type and driver, or None for no driver, with how many such vehicles there are."""
    for kind, own in enumerate(problem.fleet):
        drivers = own.drivers if any(problem.driver + problem.preferred_driver) else ()
        yield from ((kind, driver, 1) for driver in drivers)
        yield kind, None, (own.count or inf) - len(drivers)


def may_have(problem, kind, driver, row):
    name, vehicles, drivers = problem.fleet[kind].name, problem.vehicle[row], problem.driver[row]
    return (not vehicles or name in vehicles) and (not drivers or driver in drivers)


def preference_charge(problem, kind, driver, rows):
    own, misses = problem.fleet[kind], 0
    for row in rows:
        wanted, territory = problem.preferred_driver[row], problem.territory[row]
        misses += bool(wanted) and not wanted & {driver, own.name}
        misses += bool(territory and own.territory) and not territory & {*own.territory}
    return misses and misses * problem.preference_cost


def may_share_a_route(problem, rows):
    groups = {problem.together[row] for row in rows} - {""}
    whole = {row for row in problem.customers if problem.together[row] in groups}
    whole |= {int(name) for row in rows for name in problem.after[row]}
    pairs = combinations(rows, 2)
    return whole <= {*rows} and not any(problem.apart[a] & problem.apart[b] for a, b in pairs)


def keeps_ties(problem, start, route):
    """`route` has the reloads too."""
    rows, depot = [row for row in route if row not in problem.depots], start
    for row in route:
        depot = row if row in problem.depots else depot
        if problem.from_depot[row] and str(depot) not in problem.from_depot[row]:
            return False
    places = [["first", "", "last"].index(problem.position[row]) for row in rows]
    locks = [problem.locked_order[row] for row in rows if problem.locked_order[row]]
    is_in_order = all({*map(int, problem.after[r])} <= {*rows[:k]} for k, r in enumerate(rows))
    is_in_order &= places == sorted(places) and locks == sorted(locks)
    return is_in_order and may_share_a_route(problem, rows)


def loss_of(problem, left_out):
    """(priority, required customers, cost) of leaving these out, or None if a group has two."""
    is_locked = problem.locked_order > 0
    is_required = (problem.penalty == inf) | is_locked
    top = problem.priority[is_required & ~is_locked].sum() + 1

    def loss(rows):
        required = [row for row in rows if is_required[row]]
        priority = sum(top if is_locked[row] else problem.priority[row] for row in required)
        return priority, len(required), sum(problem.penalty[row] for row in {*rows} - {*required})

    def wishes(rows):
        misses = sum(bool(problem.preferred_driver[r]) + bool(problem.territory[r]) for r in rows)
        return misses and misses * problem.preference_cost

    total, single, groups = np.zeros(3), set(left_out), {}
    pairs = problem.shipments.tolist()
    for stops in pairs + [[row] for row in problem.customers if row not in problem.shipments]:
        if name := max(problem.one_of[row] for row in stops):
            groups.setdefault(name, []).append(stops)
    for choices in (choices for choices in groups.values() if len(choices) > 1):
        single -= {row for stops in choices for row in stops}
        served = sum(stops[0] not in left_out for stops in choices)
        if served > 1:
            return None
        if not served and (required := [loss(s) for s in choices if is_required[s[0]]]):
            priority, _, penalty = max(required, key=lambda each: (each[0], each[2]))
            total += priority, 1, penalty
        elif not served:
            priority, _, penalty = max((loss(s) for s in choices), key=lambda e: (e[0], e[2]))
            total += priority, 0, penalty + max(map(wishes, choices))
    total += loss(single)
    total[2] += wishes(row for row in single if not is_required[row])
    return tuple(total)
