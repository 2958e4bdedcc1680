"""The repair operators. They differ only in which customer goes next and which slot it takes."""

from functools import partial
from typing import NamedTuple

import jax
import jax.numpy as jnp
from jax import Array, lax

from gpu_ialns.engines.draws import Pick
from gpu_ialns.engines.pure_jax.control_flow import branch, running_count, scatter
from gpu_ialns.engines.pure_jax.instance import travel_time
from gpu_ialns.engines.pure_jax.keys import NO_KEY, keyed, next_key, ranked_key, tag_of
from gpu_ialns.engines.pure_jax.primitives import choose, first_true, positions, take
from gpu_ialns.engines.pure_jax.slots import Slots, arrivals, insertion_costs, measure
from gpu_ialns.engines.pure_jax.state import Move
from gpu_ialns.engines.pure_jax.tour import inserted, is_customer, used_starts
from gpu_ialns.packing.layout import HUGE_COST, NONE

MATRIX_ROWS = 16  # of the insertion-cost matrix at a time, in lockstep
POSITION_BITS = 16
BLINK = 1  # percent of slots that `blinks` overlooks
FORCED_OPENING = 8  # percent of its repairs that begin with a new route
TURN_WORK, ROW_WORK = 43, 28  # in the kernel's units


class Insertion(NamedTuple):
    cost: Array  # NONE for nowhere
    position: Array  # of the stop to follow; -1 for a new route
    kind: Array


class Repair(NamedTuple):
    """A repair under way."""

    slots: Slots
    order: Array  # [customers] the lowest goes next; NONE for those who do not wait
    left_out: Array  # [customers]
    in_use: Array  # [types] vehicles
    turn: Array
    slack: Array  # how much more the repair may add before it is given up
    work: Array


def repair(move: Move, slots: Slots, order: Array, prices: Array, slack: Array) -> Repair:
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
        option = _choose_insertion(move, now, customer, price)
        placed, opens = option.cost < NONE, option.position < 0
        unused = ~is_customer(instance, now.slots.place) & ~is_customer(instance, now.slots.next)
        position = jnp.where(opens, first_true(unused), option.position)
        position = jnp.where(placed, position, len(unused))
        return Repair(
            measure(instance, inserted(instance, now.slots.tour, customer, position, option.kind)),
            jnp.where(customers == customer, NONE, now.order),
            now.left_out | ((customers == customer) & ~placed),
            now.in_use + (placed & opens & (positions(now.in_use) == option.kind)),
            now.turn + 1,
            now.slack - instance.shape.tuned * jnp.where(placed, option.cost, price),
            now.work + TURN_WORK + ROW_WORK * rows,
        )

    kinds = jnp.arange(instance.shape.types)[:, None] == slots.tour.kinds
    in_use, zero = (kinds & used_starts(instance, slots.tour)).sum(axis=1), jnp.int64(0)
    begin = Repair(slots, order, jnp.zeros_like(order, bool), in_use, zero, slack, zero)
    return lax.while_loop(lambda now: (now.turn < count) & (now.slack >= 0), insert_one, begin)


# Which customer goes next.


def _blinks_order(move: Move) -> Array:
    """Return one of the insertion orders that the host has ranked, or a random one."""
    orders = move.instance["orders"]
    k = move.draws.below(len(orders) * 3 // 2, Pick.ORDER)
    drawn = tag_of(move.draws.bits(Pick.SCORE, jnp.arange(orders.shape[1])) >> 2)
    return jnp.where(k < len(orders), take(orders, jnp.minimum(k, len(orders) - 1)), drawn)


def _most_urgent(move: Move, now: Repair, rows: Array) -> Array:
    """Return who goes next. The [removed, slots] matrix goes in blocks, as few rows are used."""
    lockstep, waits = move.instance.lockstep, now.order < NONE
    size = MATRIX_ROWS if lockstep else 1
    index = jnp.where(waits, running_count(lockstep, waits) - 1, len(waits) + size)
    first = jnp.full(len(waits) + size, first_true(waits) % len(waits))  # pads the last block
    waiting = scatter(lockstep, first, index, positions(waits))

    def assess(block: Array, best: tuple[Array, Array]) -> tuple[Array, Array]:
        customers = lax.dynamic_slice_in_dim(waiting, block * size, size)
        keys = jax.vmap(partial(_choice_key, move, now))(customers)
        lowest = keys.min()
        found = lowest, take(customers, first_true(keys == lowest))
        return choose(lowest < best[0], found, best)

    return lax.fori_loop(0, -(-rows // size), assess, (jnp.int64(NO_KEY), waiting[0]))[1]


def _choice_key(move: Move, now: Repair, customer: Array) -> Array:
    """Return the key by which the operator chooses. The customer with the lowest goes next."""
    instance = move.instance
    keys = _keys(now.slots, insertion_costs(instance, now.slots, customer))
    key = keys.min()
    option = _or_opening(move, now, customer, _insertion(now.slots, key))
    regret = jnp.int64(0)
    for _ in range(1, instance.shape.regret_k):
        key = next_key(keys, key)
        loss = jnp.where(key < NO_KEY, key >> 32, HUGE_COST) - option.cost
        regret += loss >> instance.shape.regret_shift
    depot = instance.shape.first_start + option.kind
    at = jnp.maximum(option.position, 0)
    arrival = jnp.where(
        option.position < 0,
        take(instance["opens"], option.kind) + travel_time(instance, depot, customer),
        take(now.slots.departure, at) + travel_time(instance, take(now.slots.place, at), customer),
    )
    wait = jnp.maximum(take(instance["ready"], customer) - arrival, 0)
    plain = jnp.where(move.uses("regret"), -regret, option.cost) << 32
    key = jnp.where(move.uses("min-cost"), keyed(-option.cost, wait), plain)
    return jnp.where(option.cost < NONE, key, NO_KEY)


# Which slot it takes.


def _keys(slots: Slots, costs: Array) -> Array:
    """Return keys that sort by cost, then by slot as in the kernel, and hold the position."""
    tags = slots.tour.stops.astype(jnp.int64) << POSITION_BITS | positions(costs)
    return keyed(costs, tags)


def _insertion(slots: Slots, key: Array) -> Insertion:
    position = tag_of(key & (1 << POSITION_BITS) - 1)
    return Insertion(key >> 32, position, take(slots.tour.kinds, position))


def _choose_insertion(move: Move, now: Repair, customer: Array, price: Array) -> Insertion:
    instance, draws, slots = move.instance, move.draws, now.slots
    costs = insertion_costs(instance, slots, customer)

    def with_short_wait() -> tuple[Array, Array]:
        wait = take(instance["ready"], customer) - arrivals(instance, slots, customer)
        limit = jnp.maximum(instance["short_wait"], jnp.where(costs < NONE, wait, NONE).min())
        return jnp.where(wait <= limit, costs, NONE), jnp.int64(0)

    def one_of_cheapest() -> tuple[Array, Array]:
        grown = 0 if instance.shape.tuned else move.record.iteration // instance["random_k_period"]
        choices = jnp.minimum(instance["random_k"] + grown, (costs < NONE).sum())
        return costs, draws.below(choices, Pick.SLOT, now.turn)

    def cheapest() -> tuple[Array, Array]:
        blinks = move.uses("blinks") & draws.percent(BLINK, Pick.SLOT, now.turn)
        return costs, blinks.astype(jnp.int64)

    case = move.uses("random-k") + 2 * move.uses("min-waiting")
    row, rank = branch(instance.lockstep, case, [cheapest, one_of_cheapest, with_short_wait])
    key = ranked_key(instance.lockstep, _keys(slots, row), rank)
    option = _or_opening(move, now, customer, _insertion(slots, key))
    worthwhile = option.cost <= price
    if instance.shape.tuned:
        # No customer pays alone for a new route, or for the way to a group of optional ones,
        # so now and then the first is given it regardless.
        is_first = move.uses("blinks") & (now.turn == 0)
        first_type = draws.below(instance.shape.types, Pick.OPENING, 1)
        opened = _opening(move, now, customer, first_type)
        forced = is_first & draws.percent(FORCED_OPENING, Pick.OPENING) & (opened.cost < NONE)
        option = choose(forced, opened, option)
        worthwhile |= forced | (is_first & draws.percent(50, Pick.OPENING, 2))
    return option._replace(cost=jnp.where(worthwhile, option.cost, NONE))


def _opening(move: Move, now: Repair, customer: Array, first: Array | None = None) -> Insertion:
    """Return a new route for the customer: the cheapest, or the next possible from type `first`."""
    instance, kinds = move.instance, positions(now.in_use)
    spare = (now.in_use < instance["count"]) & (now.in_use.sum() < move.record.route_limit)
    costs = jnp.where(spare, take(instance["alone"], customer), NONE)
    ranks = costs if first is None else jnp.where(costs < NONE, kinds < first, NONE)
    kind = tag_of(keyed(ranks, kinds).min())
    return Insertion(take(costs, kind).astype(jnp.int64), jnp.int32(-1), kind)


def _or_opening(move: Move, now: Repair, customer: Array, option: Insertion) -> Insertion:
    """Return a new route instead if the customer fits nowhere or, in `tuned`, if it is cheaper."""
    opened = _opening(move, now, customer)
    opens = opened.cost < option.cost if move.instance.shape.tuned else option.cost == NONE
    return choose(opens, opened, option)
