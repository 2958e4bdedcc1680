"""The destroy step, and the paper's five operators.

An operator gives each customer a score: NONE to stay, or else its place in the order of removal.
"""

from functools import partial
from typing import NamedTuple

import jax.numpy as jnp
from jax import Array, lax

from gpu_ialns.engines.draws import Pick
from gpu_ialns.engines.paper import RELATEDNESS_ONE, SEED_CANDIDATES
from gpu_ialns.engines.pure_jax.control_flow import branch, run_along, running_count
from gpu_ialns.engines.pure_jax.instance import travel_time
from gpu_ialns.engines.pure_jax.keys import NO_KEY, keyed, ranked_key, tag_of
from gpu_ialns.engines.pure_jax.primitives import first_of, first_true, positions, previous, take
from gpu_ialns.engines.pure_jax.slots import Slots, measure
from gpu_ialns.engines.pure_jax.state import Move
from gpu_ialns.engines.pure_jax.strings import rearrange, strings
from gpu_ialns.engines.pure_jax.tour import Layout, is_customer, lay_out, without
from gpu_ialns.packing.layout import NONE


class Ruin(NamedTuple):
    slots: Slots
    order: Array  # [customers] the scores
    feasible: Array  # Without the triangle inequality, a removal can make a route late.


def destroy(move: Move, slots: Slots, seed: Array) -> Ruin:
    instance, layout = move.instance, lay_out(move.instance, slots.tour)
    cases = [partial(each, move, slots, layout) for each in (_by_score, _similarity, _route)]
    case = move.uses("similarity") + 2 * move.uses("vehicle", "max-waiting")
    tour = slots.tour
    if instance.shape.tuned:
        cases.append(partial(strings, move, layout, seed))
        case += 3 * move.uses("strings", "tails", "refit")
        tour = rearrange(move, slots, layout, seed)
    order = branch(instance.lockstep, case, cases)
    if not instance.shape.tuned:
        slots = measure(instance, without(instance, tour, order < NONE))
        return Ruin(slots, order, ~slots.faulty.any())
    return _remove_until_feasible(move, slots._replace(tour=tour), order, seed)


def _remove_until_feasible(move: Move, slots: Slots, order: Array, seed: Array) -> Ruin:
    """Remove the customers, and after `tails` or `refit` more until every route is feasible."""
    instance, rearranged = move.instance, move.uses("tails", "refit")

    def remove(state: tuple[Ruin, Array]) -> tuple[Ruin, Array]:
        ruin = state[0]
        slots = measure(instance, without(instance, ruin.slots.tour, ruin.order < NONE))
        feasible = ~slots.faulty.any()
        again = rearranged & ~feasible & ((ruin.order < NONE).sum() < instance["max_removed"])
        cases = [lambda: jnp.int32(-1), lambda: _nearest_on_faulty_route(move, slots, seed)]
        more = positions(order) == branch(instance.lockstep, again, cases)
        return Ruin(slots, jnp.where(more, 0, ruin.order), feasible), again

    begin = Ruin(slots, order, jnp.bool(True)), jnp.bool(True)
    return lax.while_loop(lambda state: state[1], remove, begin)[0]


def _nearest_on_faulty_route(move: Move, slots: Slots, seed: Array) -> Array:
    instance, tour = move.instance, slots.tour
    served = is_customer(instance, tour.stops)
    route_at = running_count(instance.lockstep, ~served)
    fault = jnp.minimum(first_true(slots.faulty), len(served) - 1)
    keys = keyed(take(instance["distance_from"], seed, slots.place), tour.stops)
    return tag_of(jnp.where(served & (route_at == take(route_at, fault)), keys, NO_KEY).min())


def _by_score(move: Move, slots: Slots, layout: Layout) -> Array:
    """Return the scores of `random` or `max-saving`."""
    instance, customers = move.instance, positions(layout.route)
    shortcut = take(instance["distance_from"], previous(slots.place), slots.next)
    saving = jnp.append(previous(slots.arc) + slots.arc - shortcut, jnp.int32(0))
    drawn = tag_of(move.draws.bits(Pick.SCORE, customers.astype(jnp.int64)) >> 2)
    scores = jnp.where(move.uses("random"), drawn, -take(saving, layout.position))
    scores = jnp.where(layout.route >= 0, scores, NONE)
    keys = keyed(scores, customers)
    return jnp.where(keys <= ranked_key(instance.lockstep, keys, move.record.q - 1), scores, NONE)


def _similarity(move: Move, slots: Slots, layout: Layout) -> Array:
    """Return the scores of `similarity`, whose seed gets 0."""
    draws, served, customers = move.draws, layout.route >= 0, positions(layout.route)
    drawn = draws.below(len(served), Pick.SEED, jnp.arange(SEED_CANDIDATES))
    seeds = jnp.append(move.record.kept_seed, drawn)
    usable = (seeds >= 0) & take(served, jnp.maximum(seeds, 0))
    seed = first_of(seeds, usable)

    def remove_one(count: Array, order: Array) -> Array:
        i = first_true(order == draws.below(count, Pick.REMOVED, count))
        keys = keyed(_unrelatedness(move, layout, i), customers)
        keys = jnp.where(served & (order == NONE), keys, NO_KEY)
        rank = draws.low_rank(served.sum() - count, count, move.instance.shape.similarity_power)
        key = ranked_key(move.instance.lockstep, keys, rank)
        return jnp.where(customers == tag_of(key), count.astype(jnp.int32), order)

    wanted = jnp.minimum(move.record.q, served.sum()) * ((seed >= 0) & move.uses("similarity"))
    order = jnp.where(customers == seed, jnp.int32(0), NONE)
    return lax.fori_loop(1, wanted, remove_one, order)


def _unrelatedness(move: Move, layout: Layout, i: Array) -> Array:
    """Return c' + V for every customer: the inverse of the paper's relatedness to i."""
    instance, one, count = move.instance, RELATEDNESS_ONE, len(layout.route)
    ready, due = (instance[name][:count].astype(jnp.int64) for name in ("ready", "due"))
    opens, closes, farthest = take(ready, i), take(due, i), instance["farthest"]
    distance = jnp.minimum(take(instance["distance_from"], i)[:count], farthest)
    apart = distance * ((one << 30) // farthest) >> 30
    overlap = jnp.maximum(jnp.minimum(due, closes) - jnp.maximum(ready, opens) + 1, 0)
    shared = overlap * ((one << 30) // (closes - opens + 1)) >> 30
    apart = jnp.where(instance["tight_windows"], (3 * apart + 7 * (one - shared)) // 10, apart)
    return apart + jnp.where(layout.route == take(layout.route, i), 0, one)


def _route(move: Move, slots: Slots, layout: Layout) -> Array:
    """Return the scores of `vehicle` or `max-waiting`, which remove one whole route."""
    instance = move.instance
    arrival = slots.departure + travel_time(instance, slots.place, slots.next)
    wait = jnp.maximum(take(instance["ready"], slots.next) - arrival, 0)
    is_last = ~is_customer(instance, slots.next)
    waits = run_along(instance.lockstep, is_last, {"sum": (wait, wait)}, reverse=True)
    waiting, length = take(waits["sum"], layout.start), take(slots.length, layout.start)
    mean_waiting = waiting // jnp.maximum(layout.size, 1)
    long_or_idle = 7 * 1024 * length + 3 * mean_waiting * instance["distance_per_time"]
    scores = jnp.where(layout.size > 0, jnp.where(move.uses("vehicle"), long_or_idle, waiting), -1)
    route = first_true(scores == scores.max())
    along = layout.position - take(layout.start, route)
    return jnp.where((layout.route == route) & (along <= instance["max_removed"]), along, NONE)
