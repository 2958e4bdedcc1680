"""All that users' programs can depend on. `python -m tests.surface` prints it."""

import inspect
import json
from collections import defaultdict
from contextlib import chdir
from itertools import count
from pathlib import Path
from tempfile import TemporaryDirectory

import gpu_ialns
from tests.cli.running import commands, run
from tests.server.running import Server

# Customer 3 fits no vehicle, so that every list in a plan has an entry.
ORDERS = "id,x,y,delivery\n0,0,0,0\n1,3,4,1\n2,6,8,1\n3,9,9,99\n"
DAY = "orders.csv --capacity 10"
SEARCH = "--iterations 5 --chains 1"
PRINTED = {
    "solve": f"solve {DAY} {SEARCH} -o plan.json -o plan.geojson -o plan.csv",
    "solve --output-dir": f"solve {DAY} {SEARCH} --output-dir plans",
    "check": f"check {DAY} faulty.sol",
    "compare": f"compare {DAY} faulty.sol plan.json",
    "replan": f"replan {DAY} plan.json --now 1 {SEARCH}",
    "offer": f"offer {DAY} plan.json 3",
    "tradeoff": f"tradeoff {DAY} {SEARCH} -o tradeoff",
    "doctor": "doctor",
    "bench throughput": "bench throughput --time-limit 0.05 --chains 1 --backend cpu",
}
# The keys below these are data, not names of ours.
OPEN_ENDED = ("cargo", "versions", "install")


def surface():
    """The names that each function, class, command, output and path has."""
    found = defaultdict(set)
    with TemporaryDirectory() as folder, chdir(folder):
        for owner, name in (*_library(), *_command_line(), *_outputs(), *_http()):
            found[owner].add(name)
    return dict(found)


def _library():
    for name in gpu_ialns.__all__:
        yield "gpu_ialns", name
        thing = getattr(gpu_ialns, name)
        if not (inspect.isclass(thing) and issubclass(thing, Exception)):
            yield from _parameters(name, thing)
        if inspect.isclass(thing):
            for base in thing.__mro__[1:-1]:
                if base.__name__ in gpu_ialns.__all__ or base.__module__ == "builtins":
                    yield name, f"({base.__name__})"
            example = thing(coordinates=[(0, 0)]) if thing is gpu_ialns.Problem else thing
            attributes = {*dir(example), *getattr(thing, "__dataclass_fields__", ())}
            yield from ((name, f".{a}") for a in attributes - {*dir(Exception)} if a[0] != "_")


def _parameters(owner, function):
    for position, each in enumerate(inspect.signature(function).parameters.values(), 1):
        place = f"{position}:" if each.kind is each.POSITIONAL_OR_KEYWORD else ""
        plain = each.default is not each.empty and not callable(each.default)
        if each.name[0] != "_":
            yield f"{owner}()", place + each.name + (f"={each.default!r}" if plain else "")


def _command_line():
    for words, command in commands():
        owner = f"gpu-ialns {words}".strip()
        positions = count(1)
        for each in command.params:
            names = each.opts if each.param_type_name == "option" else [f"<{next(positions)}>"]
            kind = getattr(each, "type_descriptor", None) or each.type  # as typer's version has it
            choices = [f"{names[0]}={choice}" for choice in getattr(kind, "choices", None) or ()]
            yield from ((owner, name) for name in names + choices)


def _outputs():
    Path("orders.csv").write_text(ORDERS)
    Path("faulty.sol").write_text("Route #1: 1 3\nCost 1\n")
    for name, command in PRINTED.items():
        yield from _keys(f"{name} --json", run(*command.split(), "--json").json)
    run("convert", *DAY.split(), "problem.json")
    for name in ("problem.json", "plan.geojson"):
        yield from _keys(name, json.loads(Path(name).read_text()))
    for name in ("plan.csv", "tradeoff/tradeoff.csv"):
        header = Path(name).read_text("utf-8-sig").splitlines()[0]
        yield from ((name, heading) for heading in header.split(","))


def _http():
    with Server() as server:
        description = server.ask("/openapi.json").json
    for path, methods in description["paths"].items():
        for method, operation in methods.items():
            names = [each["name"] for each in operation.get("parameters", ())]
            names += [f"{operation['operationId']}()", *operation["responses"]]
            yield from ((f"HTTP {method.upper()} {path}", name) for name in names)
    for title, schema in description["components"]["schemas"].items():
        yield from ((f"HTTP {title}", key) for key in schema["properties"])


def _keys(owner, value):
    if isinstance(value, list):
        for each in value:
            yield from _keys(owner, each)
    elif isinstance(value, dict):
        for key, each in value.items():
            yield owner, key
            if key not in OPEN_ENDED:
                yield from _keys(f"{owner} .{key}", each)


if __name__ == "__main__":
    for owner, names in sorted(surface().items()):
        print(f"{owner}\t{' '.join(sorted(names))}")
