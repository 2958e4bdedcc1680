"""Print the CUDA kernel's resources and compile times: python -m tests.engines.cuda.figures"""

import time
from itertools import product
from unittest import mock

from gpu_ialns import VehicleType
from gpu_ialns.engines.cuda import gpu
from gpu_ialns.engines.cuda.constants import constants_of, scalars_of
from gpu_ialns.engines.cuda.program import Program
from gpu_ialns.engines.cuda.source import ALONE, TEAMS, kernel_source
from gpu_ialns.packing.pack import pack
from gpu_ialns.packing.point_legs import MATRICES_UP_TO
from gpu_ialns.search.settings import Settings
from tests.emulator.fake_cupy import FakeCupy
from tests.engines.cuda.nvrtc import ARCHITECTURES, resources
from tests.problems import FEATURES, random_problem
from tests.rules.problems import RULES, RULES_IN_TRAFFIC, ruled_problem
from tests.rules.ties import TIES

SIZES = ((100, 25), (100, 100), (400, 100), (1000, 250), (2000, 500))  # customers, vehicles
CLASSES = {
    "Windows": lambda customers: random_problem(0, customers, "windows"),
    "Computed legs": lambda _: random_problem(0, MATRICES_UP_TO + 1, "windows"),
    "All fleet features": lambda customers: random_problem(0, customers, *FEATURES),
    "All further rules": lambda customers: ruled_problem(2, customers, *RULES, *TIES, "depots"),
    "Further rules in traffic": lambda size: ruled_problem(2, size, *RULES_IN_TRAFFIC, "traffic"),
}


def class_source(name, entry):
    """Return the source that the engine would compile for a class of problems."""
    tables = pack(CLASSES[name](300 if entry == TEAMS else 60), Settings()).tables
    scalars = scalars_of(tables)
    scalars["in_shared"] = entry != TEAMS and not tables.is_large
    return kernel_source(entry, tables.has_rules, constants_of(scalars))


def residency(customers, vehicles, preset="tuned"):
    """Return a workspace's bytes, whether it is in shared memory, and the resident warps."""
    fleet = [VehicleType(count=vehicles, capacity=200)]
    problem = random_problem(0, customers, "windows").replace(fleet=fleet)
    program = Program(gpu.Gpu(0), pack(problem, Settings(preset=preset)).tables)
    is_shared = program.shared_bytes(size=1) > 0 and not program.tables.is_large
    warps = program.most_chains // program.limits.processors
    return 4 * program.needs(size=1).workspace, is_shared, warps


def print_resources():
    print("| Problem | Teams | Registers a thread | Spilled bytes | Stack bytes ", end="")
    print("| Binary, KiB | Compiles in, s |\n|---|---|---:|---:|---:|---:|---:|")
    for name, entry in product(CLASSES, (ALONE, TEAMS)):
        rows, source = [], class_source(name, entry)
        for architecture in ARCHITECTURES:
            began = time.perf_counter()
            registers, stack, spilled, binary, _ = resources(source, architecture)
            seconds = round(time.perf_counter() - began)
            rows.append((registers, spilled, stack, binary // 1024, seconds))
        most = (f"{max(column):,}" for column in zip(*rows, strict=True))
        print("|", " | ".join((name, "Wider" if entry == TEAMS else "Of one", *most)), "|")


def print_residency():
    print("| Customers | Vehicles | Bytes a chain | Memory | Resident warps an SM |")
    print("|---:|---:|---:|---|---:|")
    for customers, vehicles in SIZES:
        size, shared, warps = residency(customers, vehicles)
        memory = "shared" if shared else "global"
        print(f"| {customers:,} | {vehicles} | {size:,} | {memory} | {warps} |")


if __name__ == "__main__":
    print_resources()
    print()
    with mock.patch.object(gpu, "import_cupy", return_value=FakeCupy()):
        print_residency()
