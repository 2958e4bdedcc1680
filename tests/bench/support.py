"""A problem small enough to work out by hand, and made-up runs."""

from pathlib import Path

from gpu_ialns.bench.peers.running import PEERS
from gpu_ialns.bench.runs import Contender, Job, Point, Run
from gpu_ialns.bench.scores import Score
from gpu_ialns.bench.sets.instances import Instance
from gpu_ialns.bench.sets.published import published_instances
from gpu_ialns.bench.suite import Entry

# Two customers on a line, 10 and 20 from the depot: 40 on one route, 60 on two.
LINE = """line

CUSTOMER  VEHICLE
NUMBER    NUMBER     CAPACITY
   2        2       200

CUSTOMER
CUST NO.  XCOORD.   YCOORD.   DDEMAND   PDEMAND   READY TIME  DUE DATE   SERVICE TIME

    0      0     0      0      0      0    1000     0
    1     10     0     10      5      0    1000     1
    2     20     0     10      5      0    1000     1
"""
ROUTES_BY_SEED = {0: [[1, 2]], 1: [[1], [2]], 2: [[1]]}  # the last leaves a customer out


def write_line(folder, name="line", reference=None):
    path = folder / f"{name}.txt"
    path.write_text(LINE)
    if reference:
        path.with_suffix(".sol").write_text(reference)
    return path


def write_cvrp(folder, name, far):
    """Write customers at 10 and at `far` on a line, whose shortest plan is twice `far`."""
    (folder / f"{name}.vrp").write_text(
        "TYPE: CVRP\nDIMENSION: 3\nEDGE_WEIGHT_TYPE: EUC_2D\nCAPACITY: 9\n"
        f"NODE_COORD_SECTION\n1 0 0\n2 10 0\n3 {far} 0\n"
        "DEMAND_SECTION\n1 0\n2 1\n3 1\nDEPOT_SECTION\n1\n-1\nEOF\n"
    )


def peer_job(peer, problem, objective="cost", seed=0, time_limit=0.02, cores=1):
    contender = Contender(peer, PEERS[peer].package, {"time_limit": time_limit, "cores": cores})
    return Job(problem, contender, objective, seed)


def made_up_run(value, vehicles=10, seed=0, feasible=True, earlier=(), seconds=2.0):
    history = (*(Point(t, v, vehicles) for t, v in earlier), Point(seconds, value, vehicles))
    return Run(seed, feasible, value, vehicles, seconds, history if feasible else ())


def made_up_score(name, reference, runs, contender="ours", objective="cost"):
    known = next((p for p in published_instances() if p.instance == name), None)
    instance = Instance(Path(f"{name}.txt"), "", None, known)
    return Score(Entry(instance, reference, contender, runs), objective)
