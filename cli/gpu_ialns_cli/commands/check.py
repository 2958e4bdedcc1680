import typer

from gpu_ialns.formats.plans.plan_json import plan_to_dict
from gpu_ialns.formats.plans.reading import read_and_judge
from gpu_ialns_cli import terminal
from gpu_ialns_cli.options.flags import Json
from gpu_ialns_cli.options.problem import PlanFile, ProblemFile, ProblemOptions
from gpu_ialns_cli.plan_summary import print_plan


def check(
    file: ProblemFile, plan_file: PlanFile, reading: ProblemOptions, as_json: Json = False
) -> None:
    """Recompute a plan's cost, and name every violation and missing customer."""
    problem = reading.read(file)
    stored, plan, warnings = read_and_judge(plan_file, problem, terminal.note)
    problem = reading.with_warnings(problem, warnings, terminal.note)
    stated = stored.stated_cost(problem, plan)
    if as_json:
        terminal.print_json(plan_to_dict(problem, plan) | {"stated_cost": stated and vars(stated)})
    else:
        print_plan(problem, plan)
        if stated is not None:
            terminal.say(f"\n{stated.message}")
    raise typer.Exit(0 if plan.feasible else 1)
