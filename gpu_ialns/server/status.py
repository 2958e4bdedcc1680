"""The paths for those who watch over the server."""

from fastapi import APIRouter, Response
from fastapi.params import Depends
from fastapi.responses import PlainTextResponse
from pydantic import BaseModel, Field

from gpu_ialns.server.metrics import MEDIA_TYPE, Metrics
from gpu_ialns.server.workers import Workers


class Readiness(BaseModel):
    ready: bool = Field(description="Whether all of the others are true.")
    engine: bool = Field(description="Whether the engine starts.")
    roads: dict[str, bool] = Field(description="For each profile, whether its server answers.")
    queue: bool = Field(description="Whether there is room for a request.")


def paths(workers: Workers, metrics: Metrics, token: list[Depends]) -> APIRouter:
    router = APIRouter(tags=["status"])

    @router.head("/health", include_in_schema=False)
    @router.get("/health", operation_id="get_health", response_class=Response, responses={500: {}})
    async def health() -> Response:
        """Answer 200 with no body, also during a search, or 500 while the engine cannot start."""
        return Response(status_code=200 if workers.can_start() else 500)

    @router.head("/ready", include_in_schema=False)
    @router.get("/ready", operation_id="get_readiness", responses={503: {"model": Readiness}})
    async def ready(response: Response) -> Readiness:
        """Say whether a request would be taken and served now. If not, the status is 503."""
        roads = await workers.road_watch.answering()
        engine, queue = workers.can_start(), workers.admission.has_room
        is_ready = engine and queue and all(roads.values())
        response.status_code = 200 if is_ready else 503
        return Readiness(ready=is_ready, engine=engine, roads=roads, queue=queue)

    @router.get(
        "/metrics", operation_id="get_metrics", response_class=PlainTextResponse, dependencies=token
    )
    async def figures() -> Response:
        """Return the server's figures, in Prometheus's format."""
        return Response(await metrics.text(), media_type=MEDIA_TYPE)

    return router
