from importlib.util import find_spec
from pathlib import Path
from typing import Annotated, Any

import typer

from gpu_ialns.formats.problems.orders.addresses.customer_list import locator_of
from gpu_ialns.model import InputError
from gpu_ialns.roads.roads import Roads
from gpu_ialns.server.settings import Access, Keeping, Limits, Work
from gpu_ialns_cli import terminal
from gpu_ialns_cli.options.flags import IgnoredKeys, flag
from gpu_ialns_cli.options.places import GeocoderFlag, PlacesFlag, RateFlag
from gpu_ialns_cli.options.roads import RoadsFlag, addresses
from gpu_ialns_cli.options.search import EngineOptions, Threads


def _limit(metavar: str, description: str, least: float = 1) -> Any:
    return typer.Option(metavar=metavar, help=description, min=least, rich_help_panel="Limits")


def serve(
    engine: EngineOptions,
    host: Annotated[
        str, flag("ADDRESS", "Where to listen; beyond loopback it needs a token.")
    ] = Access.host,
    port: Annotated[
        int, typer.Option(metavar="N", min=0, max=65535, help="The port; 0 takes any that is free.")
    ] = Access.port,
    roads: RoadsFlag = None,
    geocoder: GeocoderFlag = None,
    geocoder_rate: RateFlag = None,
    places: PlacesFlag = None,
    token: Annotated[
        str | None,
        typer.Option(metavar="TEXT", envvar="GPU_IALNS_TOKEN", help="What requests must carry."),
    ] = None,
    names: Annotated[
        list[str] | None, flag("NAME", "A further name of this server. May repeat.", "--allow-host")
    ] = None,
    ignored_keys: IgnoredKeys = None,
    threads: Threads = None,
    max_size: Annotated[float, _limit("MB", "The largest request.", 0.001)] = Limits.megabytes,
    max_tasks: Annotated[int, _limit("N", "The most tasks in a request.")] = Limits.tasks,
    max_vehicles: Annotated[int, _limit("N", "The most vehicles in one.")] = Limits.vehicles,
    max_time: Annotated[float, _limit("SECONDS", "The longest search.", 0.01)] = Limits.seconds,
    max_queue: Annotated[int, _limit("N", "The most requests at once.")] = Limits.queue,
    data: Annotated[Path | None, flag("FOLDER", "Keep jobs there, through any restart.")] = None,
    max_jobs: Annotated[int, _limit("N", "The most unfinished jobs.")] = Keeping.unfinished,
    max_jobs_size: Annotated[
        float, _limit("MB", "The most that all jobs hold.", 0.001)
    ] = Keeping.megabytes,
    keep_jobs: Annotated[
        float, _limit("SECONDS", "How long a job is kept after its end.", 0.01)
    ] = Keeping.seconds,
    root_path: Annotated[str, flag("PATH", "The prefix under which a proxy offers it.")] = "",
) -> None:
    """Plan over HTTP: a page for people, VROOM's requests, and JSON problems."""
    if not all(map(find_spec, ("fastapi", "fastapi_offline", "prometheus_client", "uvicorn"))):
        raise InputError("the server is not installed. Run: pip install 'gpu-ialns[serve]'")
    from gpu_ialns.server import running

    work = Work(
        limits=Limits(max_size, max_tasks, max_vehicles, max_time, max_queue),
        roads=Roads(addresses(roads)),
        locator=locator_of(geocoder, geocoder_rate, places, notes=terminal.note),
        search=vars(engine) | ({} if threads is None else {"threads": threads}),
        ignored_keys=ignored_keys or (),
    )
    prefix = root_path.rstrip("/")
    access = Access(host=host, port=port, token=token, names=names or (), root_path=prefix)
    keeping = Keeping(folder=data, unfinished=max_jobs, megabytes=max_jobs_size, seconds=keep_jobs)
    running.serve(access, work, keeping, terminal.note)
