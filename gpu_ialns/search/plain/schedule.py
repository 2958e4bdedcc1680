"""Which searches get the plain anneal, the plan that it starts from, and its temperatures.

One problem and many follow these alike, so under an iteration limit they end in the same plan.
"""

import numpy as np

from gpu_ialns.model import Problem
from gpu_ialns.model.bindings import Bindings
from gpu_ialns.model.margin import narrowed
from gpu_ialns.packing.layout import Ints
from gpu_ialns.packing.links import PackedRoute, missing, to_links
from gpu_ialns.packing.questions import inserted, routes_by_savings
from gpu_ialns.packing.rule_tables import needs_rules
from gpu_ialns.packing.tables import Tables
from gpu_ialns.search.best import cost_scale
from gpu_ialns.search.settings import Settings
from gpu_ialns.search.tuning import Tuning


def is_short(settings: Settings, tuning: Tuning, default_chains: int = 1) -> bool:
    """Return whether the budget is too short for the population to do better."""
    if settings.iterations is None:
        return settings.seconds <= tuning.plain_seconds
    return 0 < settings.iterations * (settings.chains or default_chains) <= tuning.plain_iterations


def suits(problem: Problem, settings: Settings, tuning: Tuning) -> bool:
    """Return whether the plain anneal can do all that is asked, as far as shows before packing."""
    return (
        settings.preset == "tuned"
        and settings.objective != "vehicles"
        and 0 < len(problem.customers) <= tuning.plain_customers
        and not needs_rules(problem)
        and not problem.split.any()
        and narrowed(problem) is problem
        and not Bindings(problem).tell_vehicles_apart
    )


def suits_packed(tables: Tables, settings: Settings, default_chains: int) -> bool:
    """Return the same of an outline. A large problem is better off with a team, if it gets one."""
    has_one_chain = settings.chains == 1 or (
        not settings.chains and settings.iterations is None and default_chains == 1
    )
    # Insertion fills such a fleet's smallest vehicles, and a plain anneal seldom frees them.
    chooses_sizes = tables.header["types"] > 1 and tables.has_fixed_costs
    return (has_one_chain or not tables.is_large) and not chooses_sizes


def first_plan(tables: Tables) -> Ints | None:
    """Return a plan by savings and cheapest insertion, or None if it leaves out a required stop.

    In a mixed fleet insertion does it all, since savings cannot choose among vehicle types.
    """
    fitting = np.flatnonzero(tables.required & tables.servable_alone)
    tours = routes_by_savings(tables, 0, fitting) if tables.header["types"] == 1 else []
    longest = sorted(tours, key=len, reverse=True)[: tables.header["routes"]]
    plan = to_links(tables, [PackedRoute(0, stops) for stops in longest])
    if not (left_out := np.flatnonzero(missing(tables, plan))).size:
        return plan
    plan = inserted(tables, plan, left_out)
    return None if missing(tables, plan).any() else plan


def temperature_scale(tables: Tables, plan: Ints, settings: Settings, tuning: Tuning) -> float:
    """Return the first plan's cost scale, or less where there is no time to rebuild what melts."""
    iterations = settings.iterations or tuning.usual_rate * settings.seconds
    ample = min(iterations / tables.customers / tuning.plain_ample_iterations, 1)
    return float(cost_scale(tables, plan) * ample**tuning.plain_ample_exponent)


def step_from(done: int, iterations: int, tuning: Tuning) -> tuple[int, float]:
    """Return where the step that follows these iterations ends, and its part of the anneal."""
    steps = min(tuning.plain_steps, iterations)
    step = ((done + 1) * steps - 1) // iterations
    return (step + 1) * iterations // steps, (step + 0.5) / steps
