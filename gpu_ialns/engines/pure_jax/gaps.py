"""What each gap of a tour knows, and a customer's row of the insertion-cost matrix."""

from typing import NamedTuple

import jax.numpy as jnp
from jax import Array

from gpu_ialns.engines.pure_jax.forms import Recurrences, run_along
from gpu_ialns.engines.pure_jax.instance import Instance
from gpu_ialns.engines.pure_jax.primitives import following, previous, take
from gpu_ialns.engines.pure_jax.tour import Tour, is_customer, kinds_of, next_places
from gpu_ialns.packing.layout import DEAR, NEVER, NONE, OWN_TIMES, RATE_BITS, UNTIMED


class Limits(NamedTuple):
    """kernels/chain.h describes these, and the columns of Gaps."""

    work_before: Array
    work_after: Array
    leave_by: Array
    finish_after: Array
    distance_room: Array


class Gaps(NamedTuple):
    """Columns with an entry for the gap after each stop."""

    tour: Tour
    place: Array
    next: Array
    arc: Array
    departure: Array
    latest: Array
    delivery_room: tuple[Array, ...]  # for each load dimension; -1 in an unused route
    pickup_room: tuple[Array, ...]
    limits: Limits | None
    length: Array  # int64: of the route from this stop on
    faulty: Array  # a route that breaks a constraint has some such gap


def travel_time(instance: Instance, origin: Array, to: Array, matrix: str = "from") -> Array:
    """With matrix="to", the two places change roles: a row is then a destination."""
    if instance.shape.times == UNTIMED:
        return jnp.zeros_like(to)
    name = "time" if instance.shape.times == OWN_TIMES else "distance"
    return take(instance[f"{name}_{matrix}"], origin, to)


def heads(instance: Instance, tour: Tour) -> Array:
    """Which stops start a route that has customers."""
    return ~is_customer(instance, tour.stops) & is_customer(instance, next_places(instance, tour))


def measure(instance: Instance, tour: Tour) -> Gaps:
    shape, kinds = instance.shape, kinds_of(instance, tour)
    is_start = ~is_customer(instance, tour.stops)
    place = jnp.where(is_start, shape.first_start + kinds, tour.stops)
    after = next_places(instance, tour)
    is_last = ~is_customer(instance, after)
    arc = take(instance["distance_from"], place, after)
    leg = travel_time(instance, place, after)

    service, ready, due = (take(instance[name], place) for name in ("service", "ready", "due"))
    work_in = jnp.where(is_start, 0, previous(leg) + service)
    work_out = jnp.where(is_last, 0, following(service + leg))
    earliest = jnp.where(is_start, take(instance["opens"], kinds), ready + service)
    deadline = jnp.where(is_last, take(instance["closes"], kinds), following(due))
    # A minimum is run as the maximum of the negated values.
    out: Recurrences = {"departure": (work_in, earliest)}
    back: Recurrences = {"-latest": (work_out, -deadline), "length": (arc, arc)}
    for d in range(shape.dimensions):
        delivery, pickup = take(instance["delivery"][d], place), take(instance["pickup"][d], place)
        zero = jnp.zeros_like(place)
        out[f"picked up {d}"] = pickup, pickup
        out[f"fall from peak {d}"] = delivery - pickup, zero
        back[f"to deliver {d}"] = following(delivery), following(delivery)
        back[f"rise to peak {d}"] = following(pickup - delivery), zero
    if shape.limited:
        arc_in = jnp.where(is_start, 0, previous(arc))
        out["length before"] = arc_in, arc_in
        out["work before"] = work_in, work_in
        out["-leave by - work"] = -work_in, jnp.where(is_start, -NEVER, -due - service)
        back["work after"] = work_out, work_out
        back["finish - work"] = -work_out, following(ready)
    run = run_along(instance.lockstep, is_start, out)
    run |= run_along(instance.lockstep, is_last, back, reverse=True)

    unused = is_start & is_last
    faulty = run["departure"] + leg > -run["-latest"]
    delivery_room, pickup_room = [], []
    for d in range(shape.dimensions):
        capacity = take(instance["capacities"][:, d], kinds)
        room = capacity - run[f"picked up {d}"] - run[f"to deliver {d}"]
        delivery_room.append(_narrow(jnp.where(unused, -1, room - run[f"fall from peak {d}"])))
        pickup_room.append(_narrow(room - run[f"rise to peak {d}"]))
        faulty |= room < 0
    if shape.restricted:
        customer = jnp.where(is_start, 0, place)
        faulty |= ~is_start & (take(instance["allowed"], customer, kinds) == 0)
    limits = None
    if shape.limited:
        limits, exceeded = _limits(instance, kinds, run, leg)
        faulty |= is_start & exceeded
    times = _narrow(run["departure"]), _narrow(-run["-latest"])
    rooms = tuple(delivery_room), tuple(pickup_room)
    return Gaps(tour, place, after, arc, *times, *rooms, limits, run["length"], faulty & ~unused)


def _narrow(values: Array) -> Array:
    """Only the values of a faulty route can overflow, and nothing is inserted there."""
    return values.astype(jnp.int32)


def _limits(
    instance: Instance, kinds: Array, run: dict[str, Array], leg: Array
) -> tuple[Limits, Array]:
    """Also whether each route exceeds a limit, to be read at its start."""
    before, after = run["work before"], run["work after"]
    finish = run["finish - work"] + after
    most = take(instance["max_distance"], kinds)
    room = jnp.where(most == NONE, DEAR, most - run["length before"] - run["length"])
    work = leg + after
    duration = jnp.maximum(work, finish + run["-latest"] + leg)
    exceeded = (room < 0) | (work > take(instance["max_work"], kinds))
    exceeded |= duration > take(instance["max_duration"], kinds)
    columns = before, after, -run["-leave by - work"] - before, finish, room
    return Limits(*map(_narrow, columns)), exceeded


def cost_of_routes(instance: Instance, gaps: Gaps) -> Array:
    kinds = kinds_of(instance, gaps.tour)
    driving = gaps.length * take(instance["rate"], kinds) >> RATE_BITS
    costs = take(instance["fixed_cost"], kinds) + driving
    return jnp.where(heads(instance, gaps.tour), costs, 0).sum()


def arrivals(instance: Instance, gaps: Gaps, customer: Array) -> Array:
    return gaps.departure + travel_time(instance, customer, gaps.place, "to")


def insertion_costs(instance: Instance, gaps: Gaps, customer: Array) -> Array:
    """The customer's cost in every gap, or NONE where it does not fit."""
    shape, kinds = instance.shape, kinds_of(instance, gaps.tour)
    service, ready, due = (take(instance[name], customer) for name in ("service", "ready", "due"))
    added = take(instance["distance_to"], customer, gaps.place) - gaps.arc
    added += take(instance["distance_from"], customer, gaps.next)
    arrival = arrivals(instance, gaps, customer)
    time_out = travel_time(instance, customer, gaps.next)
    next_arrival = jnp.maximum(arrival, ready) + service + time_out
    fits = (arrival <= due) & (next_arrival <= gaps.latest)
    for d in range(shape.dimensions):
        fits &= gaps.delivery_room[d] >= take(instance["delivery"][d], customer)
        fits &= gaps.pickup_room[d] >= take(instance["pickup"][d], customer)
    if shape.restricted:
        fits &= take(instance["allowed"], customer, kinds) != 0
    if limits := gaps.limits:
        work_in = limits.work_before + arrival - gaps.departure
        work_out = jnp.minimum(work_in + service + time_out, NEVER)
        leave_by = jnp.minimum(jnp.minimum(limits.leave_by, due - work_in), gaps.latest - work_out)
        finish = jnp.minimum(next_arrival, NEVER) + limits.work_after
        finish = jnp.maximum(finish, limits.finish_after)
        work = work_out + limits.work_after
        fits &= jnp.maximum(work, finish - leave_by) <= take(instance["max_duration"], kinds)
        fits &= (work <= take(instance["max_work"], kinds)) & (added <= limits.distance_room)
    if shape.extended:
        # In float32, as the kernel does it, so that both rank the gaps alike.
        rate = take(instance["rate"], kinds).astype(jnp.float32) * 2.0**-RATE_BITS
        added = _narrow(added.astype(jnp.float32) * rate)
    return jnp.where(fits, added, NONE)
