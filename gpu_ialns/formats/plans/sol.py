"""VRPLIB solution files: a line a route, then the cost."""

import re
from math import isfinite

import numpy as np

from gpu_ialns.formats.plans.stored import StoredPlan
from gpu_ialns.formats.source import Source, filled_lines, is_plain_integer, numeral, quoted
from gpu_ialns.model import Id, Plan, Problem, Route
from gpu_ialns.model.parts import Visit
from gpu_ialns.model.vehicles import reloading_of

_ROUTE = re.compile(r"Route\s*+#?\s*+([0-9]{1,9})?\s*+:(.*)", re.IGNORECASE)
_COST = re.compile(r"Cost\b\s*+[:=]?\s*+(.*)", re.IGNORECASE)
_PARTS = re.compile(r"Parts\s*+#?\s*+([0-9]{1,9})\s*+:(.*)", re.IGNORECASE)


def recognises(text: str) -> bool:
    return any(
        _ROUTE.match(line.text) or re.fullmatch(r"(?i)Cost[\s:=]+[-+.\de]+|Solution", line.text)
        for line in filled_lines(text)
    )


def render(problem: Problem, plan: Plan) -> str:
    """Return the text of a .sol file. With several vehicle types, route k is vehicle k.

    With one type, a plan with shipments takes the form of the best known plans of Li and Lim.
    """
    numbers = _numbers(problem)
    mixed = len(problem.fleet) > 1
    numbered = {r.vehicle if mixed else position: r for position, r in enumerate(plan.routes, 1)}
    stops = {k: [numbers[stop.row] for stop in route.stops] for k, route in numbered.items()}
    amounts = {k: _part_words(route, numbers) for k, route in numbered.items()}
    parts = [" ".join([f"Parts #{k}:", *words]) for k, words in amounts.items() if words]
    if len(problem.shipments) and not mixed:
        head = {"Instance name": problem.name, "Authors": "gpu-ialns", "Date": "", "Reference": ""}
        lines = [f"{key:<14}: {' '.join(text.split())}".strip() for key, text in head.items()]
        routes = [" ".join([f"Route {number} :", *route]) for number, route in stops.items()]
        return "\n".join([*lines, "Solution", *routes, *parts, ""])
    # Idle vehicles get an empty line, because other programs count lines and ignore their numbers.
    lines = [
        " ".join([f"Route #{vehicle}:", *stops.get(vehicle, [])])
        for vehicle in range(1, max(stops, default=0) + 1)
    ]
    return "\n".join([*lines, f"Cost {numeral(float(f'{plan.cost:.12g}'))}", *parts, ""])


def _part_words(route: Route, numbers: list[str]) -> list[str]:
    """Return each part as `7=4`, `7=4/1.5` in two dimensions, or `7=4+2` with a pickup."""
    words = []
    for stop in (stop for stop in route.stops if stop.parts > 1):
        sides = [stop.delivery, stop.pickup] if np.any(stop.pickup) else [stop.delivery]
        amounts = ("/".join(map(_numeral, np.atleast_1d(side))) for side in sides)
        words.append(f"{numbers[stop.row]}={'+'.join(amounts)}")
    return words


def _numeral(amount: float) -> str:
    return np.format_float_positional(amount, trim="-")


def parse(text: str, source: Source, problem: Problem) -> StoredPlan:
    ids = dict(zip(_numbers(problem), problem.ids, strict=True))
    by_row = _names_by_row(problem)
    routes: list[list[Id]] = []
    numbers: list[int] = []
    cost, parts = None, dict[tuple[int, int], Visit]()
    for line, content in filled_lines(text):
        if route := _ROUTE.match(content):
            number = int(route[1]) if route[1] else len(routes) + 1
            if number in numbers and len(problem.fleet) > 1:
                source.fault(line, f"Route #{number}", "is repeated")
            numbers.append(number)
            routes.append([])
            for word in route[2].replace(",", " ").split():
                if not re.fullmatch("[0-9]{1,15}", word):
                    source.fault(line, f"Route #{number}", f"{quoted(word)} is not a whole number")
                elif by_row and int(word) >= len(ids):
                    source.fault(line, f"Route #{number}", f"the problem has no row {word}")
                else:
                    routes[-1].append(ids.get(str(int(word)), int(word)))
        elif (stated := _PARTS.match(content)) and int(stated[1]) in numbers:
            index = numbers.index(int(stated[1]))
            for visit in (_part(word, ids, problem, line, source) for word in stated[2].split()):
                # A route that was edited may have lost it.
                own = (k for k, name in enumerate(routes[index]) if name == visit.id)
                if (k := next((k for k in own if (index, k) not in parts), None)) is not None:
                    parts[index, k] = visit
        elif stated := _COST.match(content):
            cost = source.number(line, "Cost", stated[1])
        elif re.match(r"(?i)Route\s*[#\d]", content) or (routes and content[0].isdigit()):
            source.fault(line, "", "a route is one line, such as 'Route #1: 4 2 7'")
    source.raise_faults()
    if 0 in numbers or len(set(numbers)) < len(numbers):
        numbers = list(range(1, len(routes) + 1))
    cost = cost if cost is not None and isfinite(cost) else None
    return StoredPlan(routes, numbers, cost, parts=parts)


def _part(word: str, ids: dict[str, Id], problem: Problem, line: int, source: Source) -> Visit:
    amounts = "/".join([r"[0-9]{1,30}(?:\.[0-9]+)?"] * problem.capacities.shape[1])
    if not (found := re.fullmatch(rf"([0-9]+)=({amounts})(?:\+({amounts}))?", word)):
        source.refuse(line, "Parts", f"{quoted(word)} is not a customer and its amounts, as in 7=4")
    delivery, pickup = (
        tuple(map(float, side.split("/"))) if side else 0.0 for side in found.groups()[1:]
    )
    return Visit(ids.get(found[1], found[1]), delivery, pickup)


def _names_by_row(problem: Problem) -> bool:
    reloads = [row for kind in problem.fleet for row in reloading_of(problem, kind).depots]
    return not all(is_plain_integer(problem.ids[row]) for row in (*problem.customers, *reloads))


def _numbers(problem: Problem) -> list[str]:
    """Return what a .sol file calls each row: its id if all are whole numbers, or else the row."""
    return list(map(str, range(len(problem.ids)) if _names_by_row(problem) else problem.ids))
