"""Problems to send, and a client of jobs."""

import numpy as np

from gpu_ialns.server.programs.examples import PROBLEM
from tests.roads.mock import places
from tests.server.running import wait_until

ENDLESS = "?time_limit=3600"


def day(customers, seed=0, **more):
    points = np.random.default_rng(seed).integers(0, 100, (customers + 1, 2)).tolist()
    rows = [
        {"id": f"Kowalski {row}", "x": x, "y": y, "delivery": 1 if row else 0}
        for row, (x, y) in enumerate(points)
    ]
    return PROBLEM | {
        "places": rows,
        "fleet": [{"count": 8 + customers // 5, "capacity": 9}],
        **more,
    }


def by_road(customers, seed=0):
    points = places(customers + 1, seed).tolist()
    return PROBLEM | {"places": [{"lon": lon, "lat": lat} for lon, lat in points]}


def with_matrix(customers):
    lengths = np.random.default_rng(0).integers(1, 9999, (customers + 1, customers + 1))
    np.fill_diagonal(lengths, 0)
    return day(customers, distances=lengths.tolist())


class Client:
    def __init__(self, server, token=None):
        self.server, self.headers = server, {"Authorization": f"Bearer {token}"} if token else {}

    def ask(self, path, body=None, method=None, key=None):
        headers = self.headers | ({} if key is None else {"Idempotency-Key": key})
        return self.server.ask(path, body, headers, method)

    def begin(self, body, query="", key=None):
        """Returns the new job's path."""
        reply = self.ask(f"/jobs{query}", body, key=key)
        assert reply.status == 202, reply
        return reply.headers["Location"]

    def once(self, path, key, *values):
        """Returns the job once it has one of these values, or else any but null."""
        seen = []

        def has_come():
            seen[:] = [self.ask(path).json]
            return seen[0][key] in values if values else seen[0][key] is not None

        wait_until(has_come)
        return seen[0]

    def ended(self, path):
        return self.once(path, "status", "done", "failed", "cancelled")

    def cancel(self, path):
        return self.ask(path, method="DELETE").json
