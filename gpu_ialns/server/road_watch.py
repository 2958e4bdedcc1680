"""Whether the road servers answer. Each is asked at most every few seconds, and only on demand."""

import asyncio
from concurrent.futures import ThreadPoolExecutor
from time import monotonic

from gpu_ialns.model.errors import RoadError
from gpu_ialns.roads.roads import Roads

KEPT_SECONDS = 5.0


class RoadWatch:
    def __init__(self, roads: Roads) -> None:
        self._roads, self._threads = roads, ThreadPoolExecutor(len(roads.addresses) or 1)
        self._asking: asyncio.Future[list[bool]] | None = None
        self._asked_at = 0.0

    async def answering(self) -> dict[str, bool]:
        """Return, for each profile, whether its server answers. None is waited for long."""
        profiles, loop = list(self._roads.addresses), asyncio.get_running_loop()
        if self._asking is None or monotonic() > self._asked_at + KEPT_SECONDS:
            probes = (loop.run_in_executor(self._threads, self._answers, p) for p in profiles)
            self._asking, self._asked_at = asyncio.gather(*probes), monotonic()
        return dict(zip(profiles, await asyncio.shield(self._asking), strict=True))

    async def silent(self) -> set[str]:
        """Return the addresses of the servers that do not answer."""
        answering = await self.answering()
        return {self._roads.addresses[name] for name, answers in answering.items() if not answers}

    def _answers(self, profile: str) -> bool:
        try:
            self._roads.server(profile).ping()
        except RoadError:
            return False
        return True
