from typing import Annotated, Literal

import typer

from gpu_ialns_cli import terminal


def fetch(
    name: Annotated[
        Literal["wang-chen", "jd", "homberger", "xml100", "larger"],
        typer.Argument(metavar="SET", help="wang-chen, jd, homberger, xml100 or larger."),
    ],
) -> None:
    """Download a public benchmark set to the cache, and print its folder."""
    from gpu_ialns.bench.sets.fetch import fetch as fetch_set
    from gpu_ialns.bench.sets.published import credit

    folder = fetch_set(name, terminal.note)
    terminal.note(credit(name))
    terminal.say(str(folder))
