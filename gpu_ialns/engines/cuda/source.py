"""The source text and options that go to NVRTC."""

import re

from gpu_ialns.packing.kernel_files import read_kernel_file

# CuPy adds -arch, -ftz=true and --device-as-default-execution-space, and NVRTC refuses repeats.
OPTIONS = ("--std=c++17",)
MEASURING, ALONE, TEAMS = "cuda/measure.cu", "cuda/alone.cu", "cuda/teams.cu"
MANY = "cuda/many.cu"
MEASURE, ADVANCE, ADVANCE_PROBLEMS = "measure_memory", "advance_chains", "advance_problems"
LOAD, PROPOSE, COMMIT = "load_teams", "propose_moves", "commit_moves"
ENTRY_POINTS = {
    MEASURING: (MEASURE,),
    ALONE: (ADVANCE,),
    TEAMS: (LOAD, PROPOSE, COMMIT),
    MANY: (ADVANCE_PROBLEMS,),
}
FOR_TEAMS_OF_ONE = ADVANCE, ADVANCE_PROBLEMS
INCLUDE = re.compile(r'^#include "(.+)"$', re.MULTILINE)


def kernel_source(entry: str, rules: bool = False, constants: dict[str, int] | None = None) -> str:
    """Return the whole text to compile for one file of entry points."""
    assignments = "; ".join(f"{name} = {value}" for name, value in (constants or {}).items())
    return f"#define IALNS_CONSTANTS {assignments}\n#define IALNS_RULES {rules:d}\n{pasted(entry)}"


def pasted(*names: str) -> str:
    """Return the files with their headers pasted in, since CuPy's cache ignores headers."""
    seen: set[str] = set()

    def paste(name: str) -> str:
        if name in seen:
            return ""
        seen.add(name)
        text = read_kernel_file(name).replace("#pragma once\n", "")
        return INCLUDE.sub(lambda line: paste(line[1]), text)

    return "".join(map(paste, names))
