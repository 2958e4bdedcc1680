"""What a chain learns as it runs: its operators' weights, and how many customers to remove."""

import jax.numpy as jnp
import numpy as np
from jax import Array

from gpu_ialns.engines import paper
from gpu_ialns.engines.draws import Draws, Pick
from gpu_ialns.engines.pure_jax.control_flow import branch
from gpu_ialns.engines.pure_jax.instance import Instance
from gpu_ialns.engines.pure_jax.primitives import take
from gpu_ialns.engines.pure_jax.state import Move, Record
from gpu_ialns.packing.layout import DESTROYS, OPERATORS, WEIGHT_ONE
from gpu_ialns.packing.presets import BILLION

OWN_OPERATORS = (*paper.DESTROYS, *paper.REPAIRS, "strings", "tails", "refit", "blinks")
IS_OWN = np.isin(OPERATORS, OWN_OPERATORS)
IS_DESTROY = np.arange(len(OPERATORS)) < len(DESTROYS)


def spin(weights: Array, draws: Draws) -> tuple[Array, Array]:
    """Draw a destroy and a repair operator by roulette wheel, from this engine's own."""
    edges = jnp.where(np.tri(len(OPERATORS), dtype=bool) & IS_OWN, weights, 0).sum(axis=1)
    between = edges[len(DESTROYS) - 1]
    destroy = draws.below(between, Pick.DESTROY)
    repair = between + draws.below(edges[-1] - between, Pick.REPAIR)
    return (edges <= destroy).sum(), (edges <= repair).sum()


def reward(move: Move, record: Record, outcome: Array, work: Array) -> Record:
    score, operators = take(move.instance["scores"], outcome), jnp.arange(len(OPERATORS))
    used = (operators == move.destroy) | (operators == move.repair)
    return record._replace(
        scores=record.scores + used * score,
        uses=record.uses + used,
        total_uses=record.total_uses + used,
        work=record.work + used * (work + 1),
    )


def adapt_q(instance: Instance, record: Record, improved: Array) -> Record:
    levels = instance["q_levels"]
    streak = jnp.where(improved, record.streak.clip(min=0) + 1, record.streak.clip(max=0) - 1)
    streak = streak.clip(-instance["failures_to_highest"], instance["successes_to_lower"])
    q = jnp.where(improved, jnp.minimum(record.q, levels[paper.USUAL]), record.q)
    q = jnp.where(streak == instance["successes_to_lower"], levels[paper.LOWERED], q)
    q = jnp.where(streak <= -instance["failures_to_raise"], levels[paper.RAISED], q)
    q = jnp.where(streak == -instance["failures_to_highest"], levels[paper.HIGHEST], q)
    return record._replace(streak=streak, q=q)


def tick(instance: Instance, record: Record) -> Record:
    """Count an iteration, and update the weights and the paper's temperature when that is due."""
    record = record._replace(iteration=record.iteration + 1)
    if not instance.shape.tuned:
        cools = record.iteration % instance["level_iterations"] == 0
        high, low = jnp.divmod(record.temperature, BILLION)  # The product fits only in two parts.
        cooled = high * instance["cooling_rate"] + low * instance["cooling_rate"] // BILLION
        record = record._replace(
            temperature=jnp.where(cools, cooled, record.temperature),
            finished=record.finished | (cools & (record.iteration >= instance["last_iteration"])),
        )
    cases = [lambda: record, lambda: _end_period(instance, record)]
    return branch(instance.lockstep, record.iteration % instance["weight_period"] == 0, cases)


def _end_period(instance: Instance, record: Record) -> Record:
    if instance.shape.tuned:
        weights = _earned_by_work(instance, record)
    else:
        earned = WEIGHT_ONE * record.scores // record.uses.clip(min=1)
        alpha = instance["weight_alpha"]
        weights = (alpha * record.weights + (BILLION - alpha) * earned) // BILLION
        weights = jnp.maximum(weights, instance["least_weight"])
        stuck = record.accepted < instance["fewest_accepted"]
        record = record._replace(finished=record.finished | stuck)
    zeros = jnp.zeros_like(weights)
    return record._replace(
        weights=jnp.where(record.uses > 0, weights, record.weights),
        scores=zeros,
        uses=zeros,
        work=zeros,
        accepted=jnp.int64(0),
    )


def _earned_by_work(instance: Instance, record: Record) -> Array:
    """Return weights that grow for operators whose score per work is above their wheel's."""

    def of_wheel(values: Array) -> Array:
        return jnp.where(IS_DESTROY, (values * IS_DESTROY).sum(), (values * ~IS_DESTROY).sum())

    # One free point on both sides keeps an operator with few uses near the weight that it has.
    all_work = of_wheel(record.work).clip(min=1)
    expected = 256 + 256 * of_wheel(record.scores) * record.work // all_work
    weights = record.weights * (256 * (1 + record.scores) + expected) // expected // 2
    return weights.clip((instance["priors"] + 3) // 4, WEIGHT_ONE)
