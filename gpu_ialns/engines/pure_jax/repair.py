"""The repair operators. They differ only in which customer goes next and which gap it takes."""

from functools import partial
from typing import NamedTuple

import jax
import jax.numpy as jnp
from jax import Array, lax

from gpu_ialns.engines import paper
from gpu_ialns.engines.draws import Pick
from gpu_ialns.engines.pure_jax.forms import branch, running_count, scatter
from gpu_ialns.engines.pure_jax.gaps import (
    Gaps,
    arrivals,
    heads,
    insertion_costs,
    measure,
    travel_time,
)
from gpu_ialns.engines.pure_jax.keys import NO_KEY, keyed, next_key, ranked_key, tag_of
from gpu_ialns.engines.pure_jax.primitives import choose, first_true, positions, take
from gpu_ialns.engines.pure_jax.state import Move
from gpu_ialns.engines.pure_jax.tour import inserted, is_customer
from gpu_ialns.packing.layout import DEAR, NONE

MATRIX_ROWS = 16  # of the insertion-cost matrix at a time, in lockstep
POSITION_BITS = 16
BLINK = 1  # percent of gaps that `blinks` overlooks
FORCED_OPENING = 8  # percent of its repairs that begin with a new route
TURN_WORK, ROW_WORK = 43, 28  # in the kernel's units


class Spot(NamedTuple):
    cost: Array  # NONE for nowhere
    position: Array  # of the stop to follow; -1 for a new route
    kind: Array


class Repair(NamedTuple):
    """A repair under way."""

    gaps: Gaps
    order: Array  # [customers] the lowest goes next; NONE for those who do not wait
    left_out: Array  # [customers]
    in_use: Array  # [types] vehicles
    turn: Array
    slack: Array  # how much more the repair may add before it is given up
    work: Array


def repair(move: Move, gaps: Gaps, order: Array, prices: Array, slack: Array) -> Repair:
    """Insert every customer whose `order` is not NONE, or stop once `slack` is negative."""
    instance, customers = move.instance, positions(order)
    if instance.shape.tuned:
        order = jnp.where(move.uses("blinks") & (order < NONE), _blinks_order(move), order)
    count, looks_ahead = (order < NONE).sum(), move.uses("global-best", "min-cost", "regret")

    def insert_one(now: Repair) -> Repair:
        rows = looks_ahead * (count - now.turn)
        cases = [
            lambda: tag_of(keyed(now.order, customers).min()),
            lambda: _most_urgent(move, now, rows),
        ]
        customer = branch(instance.lockstep, looks_ahead, cases)
        price = take(prices, customer)
        spot = _choose_spot(move, now, customer, price)
        placed, opens = spot.cost < NONE, spot.position < 0
        unused = ~is_customer(instance, now.gaps.place) & ~is_customer(instance, now.gaps.next)
        position = jnp.where(opens, first_true(unused), spot.position)
        position = jnp.where(placed, position, len(unused))
        return Repair(
            measure(instance, inserted(instance, now.gaps.tour, customer, position, spot.kind)),
            jnp.where(customers == customer, NONE, now.order),
            now.left_out | ((customers == customer) & ~placed),
            now.in_use + (placed & opens & (positions(now.in_use) == spot.kind)),
            now.turn + 1,
            now.slack - instance.shape.tuned * jnp.where(placed, spot.cost, price),
            now.work + TURN_WORK + ROW_WORK * rows,
        )

    kinds = jnp.arange(instance.shape.types)[:, None] == gaps.tour.kinds
    in_use, zero = (kinds & heads(instance, gaps.tour)).sum(axis=1), jnp.int64(0)
    begin = Repair(gaps, order, jnp.zeros_like(order, bool), in_use, zero, slack, zero)
    return lax.while_loop(lambda now: (now.turn < count) & (now.slack >= 0), insert_one, begin)


# Which customer goes next.


def _blinks_order(move: Move) -> Array:
    """One of the orders that the host has ranked, or a random one."""
    orders = move.instance["orders"]
    k = move.draws.below(len(orders) * 3 // 2, Pick.ORDER)
    lots = tag_of(move.draws.bits(Pick.SCORE, jnp.arange(orders.shape[1])) >> 2)
    return jnp.where(k < len(orders), take(orders, jnp.minimum(k, len(orders) - 1)), lots)


def _most_urgent(move: Move, now: Repair, rows: Array) -> Array:
    """Goes through the [removed, gaps] matrix in blocks, since few of its rows are ever in use."""
    lockstep, waits = move.instance.lockstep, now.order < NONE
    size = MATRIX_ROWS if lockstep else 1
    index = jnp.where(waits, running_count(lockstep, waits) - 1, len(waits) + size)
    first = jnp.full(len(waits) + size, first_true(waits) % len(waits))  # pads the last block
    waiting = scatter(lockstep, first, index, positions(waits))

    def assess(block: Array, best: tuple[Array, Array]) -> tuple[Array, Array]:
        customers = lax.dynamic_slice_in_dim(waiting, block * size, size)
        priorities = jax.vmap(partial(_priority, move, now))(customers)
        lowest = priorities.min()
        found = lowest, take(customers, first_true(priorities == lowest))
        return choose(lowest < best[0], found, best)

    return lax.fori_loop(0, -(-rows // size), assess, (jnp.int64(NO_KEY), waiting[0]))[1]


def _priority(move: Move, now: Repair, customer: Array) -> Array:
    """The lowest goes next."""
    instance = move.instance
    keys = _keys(now.gaps, insertion_costs(instance, now.gaps, customer))
    key = keys.min()
    spot = _or_opening(move, now, customer, _spot(now.gaps, key))
    regret = jnp.int64(0)
    for _ in range(1, paper.REGRET_K):
        key = next_key(keys, key)
        regret += jnp.where(key < NO_KEY, key >> 32, DEAR) - spot.cost
    depot = instance.shape.first_start + spot.kind
    at = jnp.maximum(spot.position, 0)
    arrival = jnp.where(
        spot.position < 0,
        take(instance["opens"], spot.kind) + travel_time(instance, depot, customer),
        take(now.gaps.departure, at) + travel_time(instance, take(now.gaps.place, at), customer),
    )
    wait = jnp.maximum(take(instance["ready"], customer) - arrival, 0)
    plain = jnp.where(move.uses("regret"), -regret, spot.cost) << 32
    priority = jnp.where(move.uses("min-cost"), keyed(-spot.cost, wait), plain)
    return jnp.where(spot.cost < NONE, priority, NO_KEY)


# Which gap it takes.


def _keys(gaps: Gaps, costs: Array) -> Array:
    """They sort by cost, then by the gap's number, as in the kernel, and tell the position."""
    tags = gaps.tour.stops.astype(jnp.int64) << POSITION_BITS | positions(costs)
    return keyed(costs, tags)


def _spot(gaps: Gaps, key: Array) -> Spot:
    position = tag_of(key & (1 << POSITION_BITS) - 1)
    return Spot(key >> 32, position, take(gaps.tour.kinds, position))


def _choose_spot(move: Move, now: Repair, customer: Array, price: Array) -> Spot:
    instance, draws, gaps = move.instance, move.draws, now.gaps
    costs = insertion_costs(instance, gaps, customer)

    def with_short_wait() -> tuple[Array, Array]:
        wait = take(instance["ready"], customer) - arrivals(instance, gaps, customer)
        limit = jnp.maximum(instance["short_wait"], jnp.where(costs < NONE, wait, NONE).min())
        return jnp.where(wait <= limit, costs, NONE), jnp.int64(0)

    def one_of_cheapest() -> tuple[Array, Array]:
        grown = 0 if instance.shape.tuned else move.record.iteration // paper.ITERATIONS_A_K
        choices = jnp.minimum(paper.FIRST_K + grown, (costs < NONE).sum())
        return costs, draws.below(choices, Pick.GAP, now.turn)

    def cheapest() -> tuple[Array, Array]:
        blinks = move.uses("blinks") & draws.percent(BLINK, Pick.GAP, now.turn)
        return costs, blinks.astype(jnp.int64)

    case = move.uses("random-k") + 2 * move.uses("min-waiting")
    row, rank = branch(instance.lockstep, case, [cheapest, one_of_cheapest, with_short_wait])
    key = ranked_key(instance.lockstep, _keys(gaps, row), rank)
    spot = _or_opening(move, now, customer, _spot(gaps, key))
    worthwhile = spot.cost <= price
    if instance.shape.tuned:
        # No customer pays alone for a new route, or for the way to a group of optional ones,
        # so now and then the first is given it regardless.
        is_first = move.uses("blinks") & (now.turn == 0)
        first_type = draws.below(instance.shape.types, Pick.OPENING, 1)
        opened = _opening(move, now, customer, first_type)
        forced = is_first & draws.percent(FORCED_OPENING, Pick.OPENING) & (opened.cost < NONE)
        spot = choose(forced, opened, spot)
        worthwhile |= forced | (is_first & draws.percent(50, Pick.OPENING, 2))
    return spot._replace(cost=jnp.where(worthwhile, spot.cost, NONE))


def _opening(move: Move, now: Repair, customer: Array, first_type: Array | None = None) -> Spot:
    """A new route for this customer alone: the cheapest, or the first possible type from one on."""
    instance, kinds = move.instance, positions(now.in_use)
    spare = (now.in_use < instance["count"]) & (now.in_use.sum() < move.record.route_limit)
    costs = jnp.where(spare, take(instance["alone"], customer), NONE)
    ranks = costs if first_type is None else jnp.where(costs < NONE, kinds < first_type, NONE)
    kind = tag_of(keyed(ranks, kinds).min())
    return Spot(take(costs, kind).astype(jnp.int64), jnp.int32(-1), kind)


def _or_opening(move: Move, now: Repair, customer: Array, spot: Spot) -> Spot:
    """The paper opens a route for a customer who fits nowhere; `tuned` whenever that is cheaper."""
    opened = _opening(move, now, customer)
    opens = opened.cost < spot.cost if move.instance.shape.tuned else spot.cost == NONE
    return choose(opens, opened, spot)
