"""One chain's segment of IALNS-SA."""

from typing import NamedTuple

import jax.numpy as jnp
from jax import Array, lax

from gpu_ialns.engines import paper
from gpu_ialns.engines.draws import Draws, Pick
from gpu_ialns.engines.pure_jax import adapt, pool
from gpu_ialns.engines.pure_jax.destroy import destroy
from gpu_ialns.engines.pure_jax.instance import Instance
from gpu_ialns.engines.pure_jax.primitives import choose, first_true, positions, take
from gpu_ialns.engines.pure_jax.repair import repair
from gpu_ialns.engines.pure_jax.slots import cost_of_routes, measure
from gpu_ialns.engines.pure_jax.state import Move, Plan, Record
from gpu_ialns.engines.pure_jax.tour import Tour, from_links, to_links, used_starts
from gpu_ialns.packing.layout import EXPONENTIALS, NONE


class Stored(NamedTuple):
    """A chain as it is kept between segments."""

    record: Record
    current: Array  # links
    best: Array


class Chain(NamedTuple):
    record: Record
    current: Plan
    best: Tour  # of this segment


def advance_chain(instance: Instance, iterations: Array, stored: Stored) -> Stored:
    links, end = stored.current, stored.record.iteration + iterations
    unserved = (links == positions(links))[: instance.shape.customers]
    current = Plan(measure(instance, from_links(instance, links)), unserved)
    record = _with_rank(stored.record, *_rank(instance, current))
    chain = lax.while_loop(
        lambda chain: (chain.record.iteration < end) & (chain.record.finished == 0),
        lambda chain: _iterate(instance, chain),
        Chain(record, current, current.slots.tour),
    )
    improved = _is_new_best(stored.record, chain.record.best_shortfall, chain.record.best_cost)
    best = jnp.where(improved, to_links(instance, chain.best, len(links)), stored.best)
    return Stored(chain.record, to_links(instance, chain.current.slots.tour, len(links)), best)


def _iterate(instance: Instance, chain: Chain) -> Chain:
    record, current = chain.record, chain.current
    draws = Draws.at(record.key, record.iteration)
    move = Move(instance, record, draws, *adapt.spin(record.weights, draws))
    seed = pool.pick_seed(move, current.pool)
    ruin = destroy(move, current.slots, seed)
    recalled = pool.recall(move, current.pool, seed)
    record = pool.count_absences(instance, record, recalled)
    prices, stays_out = pool.prices(instance, record), current.pool & ~recalled

    # Drawing the acceptance limit first lets `tuned` abandon a repair that cannot meet it.
    before = _value(instance, current, prices)
    draw = take(instance["exponentials"], draws.below(EXPONENTIALS, Pick.THRESHOLD))
    limit = before + (record.temperature * draw >> paper.THRESHOLD_BITS)
    slack = instance.shape.tuned * (limit - _value(instance, Plan(ruin.slots, stays_out), prices))
    order = jnp.where(recalled, NONE - 1, ruin.order)
    end = repair(move, ruin.slots, order, prices, jnp.where(ruin.feasible, slack, -1))

    candidate, repaired = Plan(end.slots, stays_out | end.left_out), end.slack >= 0
    after, rank = _value(instance, candidate, prices), _rank(instance, candidate)
    new_best = repaired & _is_new_best(record, *rank)
    accepted = new_best | (repaired & (after <= limit))
    outcome = jnp.where(after < before, paper.BETTER, paper.EQUAL)
    outcome = jnp.where(repaired & (after <= before), outcome, paper.WORSE)
    outcome = jnp.where(new_best, paper.NEW_BEST, outcome)

    improved, first_removed = outcome >= paper.BETTER, first_true(ruin.order == 0)
    kept_seed = jnp.where(improved & (first_removed < len(order)), first_removed, -1)
    record = _with_rank(record, *choose(accepted, rank, (record.shortfall, record.cost)))._replace(
        accepted=record.accepted + accepted,
        kept_seed=jnp.where(move.uses("similarity"), kept_seed, record.kept_seed),
    )
    record = adapt.adapt_q(instance, adapt.reward(move, record, outcome, end.work), improved)
    return Chain(
        adapt.tick(instance, record),
        choose(accepted, candidate, current),
        choose(new_best, candidate.slots.tour, chain.best),
    )


def _value(instance: Instance, plan: Plan, prices: Array) -> Array:
    """Return what acceptance compares: the routes' cost plus the prices of the unserved."""
    return cost_of_routes(instance, plan.slots) + jnp.where(plan.pool, prices, 0).sum()


def _rank(instance: Instance, plan: Plan) -> tuple[Array, Array]:
    """Return the plan's shortfall and cost, which do not depend on the chain's prices."""
    for_routes = used_starts(instance, plan.slots.tour).sum() * instance["route_cost"]
    cost = _value(instance, plan, pool.charges(instance, jnp.int64(0))) + for_routes
    return (plan.pool & pool.required(instance)).sum(), cost


def _is_new_best(record: Record, shortfall: Array, cost: Array) -> Array:
    is_level = shortfall == record.best_shortfall
    return jnp.where(is_level, cost < record.best_cost, shortfall < record.best_shortfall)


def _with_rank(record: Record, shortfall: Array, cost: Array) -> Record:
    is_best = _is_new_best(record, shortfall, cost)
    return record._replace(
        shortfall=shortfall,
        cost=cost,
        best_shortfall=jnp.where(is_best, shortfall, record.best_shortfall),
        best_cost=jnp.where(is_best, cost, record.best_cost),
    )
