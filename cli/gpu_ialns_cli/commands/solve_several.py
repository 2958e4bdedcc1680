"""`gpu-ialns solve` on several files."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

from gpu_ialns.formats.plans.folder import plan_paths
from gpu_ialns.model import Problem
from gpu_ialns.model.plan import not_served
from gpu_ialns.planning.many import Outcome, solve_many
from gpu_ialns.planning.many_json import outcomes_to_dict, status_of
from gpu_ialns.report.tables import Cell, Table, to_text
from gpu_ialns_cli import terminal
from gpu_ialns_cli.interrupts import Interrupts
from gpu_ialns_cli.options.problem import ProblemOptions
from gpu_ialns_cli.options.search import SearchOptions
from gpu_ialns_cli.saving import Outputs, print_unsaved

COLUMNS = ("File", "Status", "Cost", "Distance", "Vehicles", "Unserved", "Seconds", "Saved as")


def solve_several(
    files: Sequence[Path],
    reading: ProblemOptions,
    search: SearchOptions,
    outputs: Outputs,
    folder: Path | None,
    formats: Sequence[str] | None,
    *,
    as_json: bool,
    quiet: bool,
) -> int:
    """Save each plan as soon as it is found, print a summary, and return the exit code."""
    reading.arguments()  # A bad flag is then one error, and not one for each file.
    inputs, remark = [*files, *reading.files()], terminal.notes(quiet)
    wanted = plan_paths(files, folder, formats or ["json"]) if folder else [[] for _ in files]
    saved: dict[int, list[Path]] = {}

    def prepare(file: Path, paths: list[Path]) -> Problem:
        problem = reading.read(file, lambda text: remark(_naming(file, text)))
        replace(outputs, outputs=paths).check(problem, inputs)
        return problem

    def finished(outcome: Outcome) -> None:
        index, problem, result = outcome.index, outcome.problem, outcome.result
        saved[index] = []
        if problem is None or result is None:
            terminal.error(_naming(files[index], str(outcome.error)))
        else:
            unsaved = replace(outputs, outputs=wanted[index]).save(problem, result)
            saved[index] = [path for path in wanted[index] if path not in unsaved]
            if unsaved and not as_json:
                print_unsaved(problem, result.plan)
            for note in result.notes:
                remark(_naming(files[index], note))
        remark(f"[{len(saved)}/{len(files)}] {files[index]}: {status_of(outcome)}")

    with Interrupts() as interrupts:
        outcomes = solve_many(
            [partial(prepare, file, paths) for file, paths in zip(files, wanted, strict=True)],
            finished=finished,
            should_stop=lambda: interrupts.requested,
            **search.arguments(),
        )
        ends = [(files[o.index], o, saved.get(o.index, [])) for o in outcomes]
        statuses = Counter(map(status_of, outcomes))
        if as_json:
            own = ({"file": str(file), "saved": list(map(str, paths))} for file, _, paths in ends)
            terminal.print_json(outcomes_to_dict(zip(outcomes, own, strict=True)))
        elif not quiet:
            title = ", ".join(f"{count} {status}" for status, count in statuses.items())
            terminal.say(to_text(Table(title, COLUMNS, [_row(*end) for end in ends])))

    has_unsaved = any(o.result and saved[o.index] != wanted[o.index] for o in outcomes)
    if has_unsaved or statuses["failed"]:
        return interrupts.exit_code or 2
    return interrupts.exit_code or (1 if statuses["incomplete"] else 0)


def _naming(file: Path, text: str) -> str:
    return text if text.startswith(str(file)) else f"{file}: {text}"


def _row(file: Path, outcome: Outcome, saved: list[Path]) -> list[Cell]:
    if (result := outcome.result) is None:
        return [str(file), status_of(outcome), *[None] * (len(COLUMNS) - 2)]
    return [
        str(file),
        status_of(outcome) + (", stopped" if result.stopped else ""),
        float(result.cost),
        float(result.distance),
        result.vehicles,
        len(not_served(result.plan)),
        result.search_seconds,
        " ".join(path.name for path in saved) or None,
    ]
