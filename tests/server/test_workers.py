"""Which calls wait for which, on real workers."""

import asyncio
from threading import Event
from types import SimpleNamespace

import pytest

from gpu_ialns import EngineError
from gpu_ialns.roads.roads import Roads
from gpu_ialns.server import lanes, pool
from gpu_ialns.server.lanes import Lane
from gpu_ialns.server.road_watch import RoadWatch
from gpu_ialns.server.settings import Work
from gpu_ialns.server.workers import Workers
from tests.places.mock import MockNominatim
from tests.server import errands


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    """Workers with no HTTP, and a way to run a coroutine on their loop."""
    with pytest.MonkeyPatch.context() as patch, asyncio.Runner() as runner:
        patch.setenv("GPU_IALNS_CACHE", str(tmp_path_factory.mktemp("cache")))
        workers = Workers(Work(search={"threads": 1}))
        runner.run(workers.start())
        yield workers, lambda story: runner.run(asyncio.wait_for(story, 60))
        workers.close()


def reading(workers, call, body=b""):
    request = SimpleNamespace(state=SimpleNamespace(body=body), receive=asyncio.Event().wait)
    return asyncio.create_task(workers.read(request, call))


async def until(condition):
    while not condition():
        await asyncio.sleep(0.01)


def test_the_worker_that_was_used_last_is_used_next(server):
    workers, run = server

    async def story():
        return {await reading(workers, errands.process, bytes(size)) for size in (0, 10**5, 0)}

    assert len(run(story())) == 1


def test_a_quick_call_waits_neither_for_huge_bodies_nor_for_a_geocoder(server, tmp_path):
    (workers, run), geocoder, path = server, MockNominatim(), tmp_path / "reading"
    answers = Event()
    geocoder.tamper = lambda _: answers.wait(60) and None

    async def story():
        huge = str(path).encode().ljust(lanes.READING_BYTES + 1)
        slow = [reading(workers, errands.linger, huge) for _ in range(4)]
        slow += [reading(workers, errands.look_up, geocoder.url.encode()) for _ in range(8)]
        await until(lambda: path.exists() and workers.admission.aside == 8)
        for size in (0, 10**5):
            await reading(workers, errands.process, bytes(size))
        assert not any(each.done() for each in slow)
        answers.set()
        for each in slow[:4]:
            each.cancel()
        assert all(await asyncio.gather(*slow[4:]))

    run(story())
    geocoder.stop()


def test_workers_that_have_long_been_idle_end(server, monkeypatch):
    workers, run = server

    async def story():
        async with workers.light.worker(leaving=2):
            assert len(workers.light) > 2
        monkeypatch.setattr(pool, "IDLE_SECONDS", 0)
        await until(lambda: workers.tend() or len(workers.light) == 2)

    run(story())


def test_a_fault_of_ours_is_logged_without_the_data_that_it_tripped_on(server, capfd):
    workers, run = server

    async def story():
        await reading(workers, errands.trip, b"Kowalski")

    with pytest.raises(EngineError, match=r"internal error \(KeyError\)"):
        run(story())
    logged = capfd.readouterr().err
    assert "in trip" in logged and "Kowalski" not in logged


def test_many_who_ask_about_the_roads_share_one_question(osrm):
    async def story():
        watch = RoadWatch(Roads.of(osrm.url))
        return [*await asyncio.gather(watch.answering(), watch.answering()), await watch.silent()]

    asked = []
    osrm.tamper = lambda service, _: asked.append(service)
    assert asyncio.run(story()) == [{"car": True}, {"car": True}, set()] and asked == ["route"]


@pytest.mark.parametrize(
    ("tasks", "asked", "lane"),
    [
        (10, {}, Lane.QUICK),
        (10, {"time_limit": 60}, Lane.LONG),
        (10, {"iterations": 10**9}, Lane.LONG),
        (10, {"iterations": 100}, Lane.QUICK),
        (20, {}, Lane.BRIEF),
        (100, {}, Lane.LONG),
        (100, {"time_limit": 1}, Lane.BRIEF),
        (2000, {"time_limit": 0.1}, Lane.LONG),
    ],
)
def test_a_searchs_lane_follows_its_size_and_budget(tasks, asked, lane):
    assert lanes.for_search(tasks, asked) is lane


@pytest.mark.parametrize(
    ("search", "asked", "lane"),
    [
        ({"backend": "cuda", "chains": 8}, {"iterations": 9}, Lane.QUICK),
        ({"backend": "cuda", "chains": 4096}, {"iterations": 9}, Lane.LONG),
        ({"backend": "cuda", "chains": 4096}, {}, Lane.QUICK),
        ({"backend": "jax"}, {}, Lane.LONG),
    ],
)
def test_what_the_cpu_engine_cannot_stand_in_for_takes_the_long_lane(search, asked, lane):
    assert Workers(Work(search=search)).lane_for(Lane.QUICK, asked) is lane
