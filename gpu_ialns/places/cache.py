"""A geocoder's answers, kept in the user's cache. If that fails, they are kept in memory."""

import json
import sqlite3
from collections.abc import Callable
from time import time
from typing import Any, Self

from gpu_ialns.places.candidates import Candidate
from gpu_ialns.roads.cache import cache_folder

DAY = 86_400  # seconds
KEPT_DAYS, UNSURE_KEPT_DAYS = 90, 1  # A house that is missing may be on tomorrow's map.
_SCHEMA = """
    CREATE TABLE IF NOT EXISTS answers (server, query, expires, found, PRIMARY KEY (server, query));
    CREATE TABLE IF NOT EXISTS turns (server PRIMARY KEY, asked);
    PRAGMA synchronous = NORMAL;
    PRAGMA journal_mode = WAL;
"""


class Cache:
    def __init__(self, server: str, notes: Callable[[str], None]) -> None:
        self._server, self._notes = server, notes
        self._path = cache_folder() / "addresses" / "answers-1.sqlite"

    def __enter__(self) -> Self:
        try:
            self._path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
            self._open(str(self._path))
        except (OSError, sqlite3.Error) as error:
            self._give_up(error)
        self._run("DELETE FROM answers WHERE expires < ?", time())
        return self

    def __exit__(self, *_: object) -> None:
        self._store.close()

    def candidates(self, query: str) -> list[Candidate] | None:
        statement = "SELECT found FROM answers WHERE server = ? AND query = ?"
        known = self._run(statement, self._server, query)
        return [Candidate(*each) for each in json.loads(known[0][0])] if known else None

    def keep(self, query: str, candidates: list[Candidate], has_house: bool) -> None:
        expires = time() + DAY * (KEPT_DAYS if has_house else UNSURE_KEPT_DAYS)
        row = self._server, query, expires, json.dumps(candidates)
        self._run("REPLACE INTO answers VALUES (?, ?, ?, ?)", *row)

    def take_turn(self, interval: float) -> bool:
        """Return whether the server may be asked now. All processes with this cache take turns."""
        statement = """
            INSERT INTO turns VALUES (?, ?) ON CONFLICT (server)
            DO UPDATE SET asked = excluded.asked WHERE abs(excluded.asked - asked) >= ?
        """
        self._run(statement, self._server, time(), interval)
        return self._run("SELECT changes()") == [(1,)]

    def _open(self, path: str) -> None:
        self._store = sqlite3.connect(path, isolation_level=None)
        self._store.executescript(_SCHEMA)

    def _run(self, statement: str, *values: object) -> list[Any]:
        try:
            return self._store.execute(statement, values).fetchall()
        except sqlite3.Error as error:
            self._give_up(error)
            return self._store.execute(statement, values).fetchall()

    def _give_up(self, error: Exception) -> None:
        self._open(":memory:")
        why = getattr(error, "strerror", None) or error
        self._notes(f"Addresses are not kept in {self._path}: {why}. GPU_IALNS_CACHE moves them.")
