"""Runs the frozen engines as if the kernel had gained two operators and a limit on tolls.

It is a program, because the layout is read once, on import. test_frozen.py judges what it prints.
"""

import json

from gpu_ialns.packing import kernel_files

GAINS = {
    "  kGlobalBest,": "  kNewDestroy,\n  kGlobalBest,",
    "  kOperators\n": "  kNewRepair,\n  kOperators\n",
    "struct VehicleType {": "struct VehicleType {\n  int max_tolls;",
}


def grow_layout():
    text = kernel_files.read_kernel_file("layout.h")
    for old, new in GAINS.items():
        assert text.count(old) == 1
        text = text.replace(old, new)
    kernel_files.read_kernel_file = lambda _: text


def observe():
    """The compiled kernel has the real layout, so nothing here may call it."""
    from gpu_ialns import EngineError, solve
    from gpu_ialns.engines.serial.engine import SerialEngine
    from gpu_ialns.packing.presets import TUNED_WEIGHTS
    from tests.engines.batches import jax_engine, prepared, start
    from tests.engines.test_frozen import PROBLEM, searches, without_the_kernel

    @without_the_kernel
    def refusal(call, *arguments, **settings):
        try:
            call(*arguments, **settings)
        except EngineError as error:
            return str(error)

    TUNED_WEIGHTS.update({"new-destroy": 1.0, "new-repair": 1.0})
    packed, teams = start(PROBLEM, preset="paper")
    packed.tables["type_table"]["max_tolls"] = 5
    named = {"destroy": ["random", "new-destroy"], "repair": ["new-repair"]}
    return {
        "searches": searches(),
        "named": refusal(solve, PROBLEM, backend="jax", iterations=1, **named),
        "limit": [refusal(prepared, e, packed, teams) for e in (jax_engine(), SerialEngine())],
    }


if __name__ == "__main__":
    grow_layout()
    print(json.dumps(observe()))
