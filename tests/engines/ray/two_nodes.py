"""Everything that needs a cluster, in one go, because a cluster is slow to start.

Run as a program by test_cluster.py, which judges the observations that it prints.
"""

import json
import os
import signal
import sys
from pathlib import Path

import ray
from ray.cluster_utils import Cluster

from gpu_ialns.bench.generate import generate
from gpu_ialns.engines.ray.cluster import loopback_only
from gpu_ialns.engines.ray.engine import RayEngine
from gpu_ialns.planning.many import solve_many
from gpu_ialns.search.solve import solve
from tests.cli.running import run
from tests.paths import INSTANCES

PROBLEM = generate(40, seed=1)
BUDGET = {"iterations": 160, "chains": 5, "seed": 3, "backend": "cpu"}


def told(result):
    return {
        "routes": [route.customers for route in result.routes],
        "uses": [operator.uses for operator in result.operators],
        "notes": result.notes,
    }


def kill(actor):
    os.kill(ray.get(actor.__ray_call__.remote(lambda _: os.getpid())), signal.SIGKILL)


def solve_through_losses(cluster, second_node):
    """First a whole node is killed, and later the process of the only worker left."""
    segments, gather = [], RayEngine._gather

    def gather_after_mishaps(engine, calls):
        segments.append(len(calls))
        if len(segments) == 8:
            (doomed,) = (member for member in calls if member.node.id == second_node.node_id)
            kill(doomed.actor)  # it would outlive its node by a second
            cluster.remove_node(second_node, allow_graceful=False)
        if len(segments) == 12:
            (last,) = calls
            kill(last.actor)
        return gather(engine, calls)

    RayEngine._gather = gather_after_mishaps
    return told(solve(PROBLEM, **BUDGET, ray=cluster.address)) | {"workers": segments}


def observe(cluster, second_node):
    seen = {"alone": told(solve(PROBLEM, **BUDGET))}

    flags = "--iterations", 20, "--chains", 2, "--runs", 2, "--ray", cluster.address
    suite = run("bench", "suite", INSTANCES / "random-100.txt", *flags, "--output-dir", "suite")
    seen["suite"] = {"code": suite.code, "err": suite.err, "still connected": ray.is_initialized()}
    seen["suite"]["plans"] = sorted(path.name for path in Path("suite/plans").iterdir())

    with loopback_only():
        ray.init(cluster.address, log_to_driver=False)
    outcomes = solve_many([PROBLEM, "missing.txt", PROBLEM], **BUDGET, ray="auto")
    seen["many"] = [told(o.result) if o.result else str(o.error) for o in outcomes]

    read = []
    sources = [lambda: read.append(1) or PROBLEM] * 3
    outcomes = solve_many(sources, time_limit=600, should_stop=lambda: len(read) > 1, ray="auto")
    seen["stopped"] = [o.result and o.result.stopped for o in outcomes]

    large, budget = generate(150, seed=1), BUDGET | {"chains": 6, "iterations": 30}
    seen["a team"] = [told(solve(large, **budget, ray=where)) for where in (None, "auto")]
    timed = solve(large, time_limit=0.5, backend="cpu", ray="auto")
    seen["a team each"] = {"notes": timed.notes, "feasible": timed.feasible}

    seen["losses"] = solve_through_losses(cluster, second_node)
    seen["left running"] = ray.is_initialized()
    seen["addresses"] = sorted({node["NodeManagerAddress"] for node in ray.nodes()})
    return seen


def main():
    node = {"num_cpus": 1, "resources": {"TPU": 0}}
    settings = {"enable_metrics_collection": False, "health_check_period_ms": 500}
    cluster = Cluster()
    try:
        with loopback_only():
            cluster.add_node(**node, include_dashboard=False, _system_config=settings)
            second_node = cluster.add_node(**node)
        Path(sys.argv[1]).write_text(json.dumps(observe(cluster, second_node)))
    finally:
        ray.shutdown()
        cluster.shutdown()


if __name__ == "__main__":
    main()
