"""`gpu-ialns report`"""

import typer

from gpu_ialns.formats.plans.reading import read_plan
from gpu_ialns.formats.plans.writing import TracedPlan, write
from gpu_ialns.judge.check import check
from gpu_ialns.model.errors import InputError
from gpu_ialns_cli import terminal
from gpu_ialns_cli.options.problem import PlanFile, ProblemFile, ProblemOptions
from gpu_ialns_cli.saving import Outputs, check_outputs


def report(
    file: ProblemFile, plan_file: PlanFile, reading: ProblemOptions, outputs: Outputs = None
) -> None:
    """Draw an existing plan as a page, a picture, a map or a sheet."""
    if not outputs:
        raise InputError("say what to write, as in --output plan.html")
    problem = reading.read(file)
    check_outputs(outputs, problem, [file, *reading.files()])

    stored = read_plan(plan_file, problem, terminal.note)
    for path in outputs:
        if stored.history and path.suffix.lower() == ".json":
            raise InputError(
                f"{path}: would lose how the plan was found, which {plan_file} tells; "
                "copy that file, or use `check --json` for the plan alone"
            )
    plan = check(problem, stored.routes, stored.vehicles, underway=stored.underway)
    for path in outputs:
        write(path, problem, TracedPlan(plan, stored.history, stored.operators))
    terminal.print_plan(problem, plan)
    raise typer.Exit(0 if plan.feasible else 1)
