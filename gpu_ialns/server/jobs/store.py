"""Jobs in SQLite. With no folder it stores nothing."""

import asyncio
import json
import sqlite3
from collections.abc import Callable, Collection
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, fields
from pathlib import Path
from typing import Any, Literal

from gpu_ialns.model import EngineError, InputError
from gpu_ialns.server.calls import Query

FILE = "jobs.sqlite"
VERSION = 1
_APPLICATION = int.from_bytes(b"ialn")
# The lock is held until the process ends, however it ends. What is deleted leaves the disk too.
_SETTINGS = """
    PRAGMA locking_mode = EXCLUSIVE;
    PRAGMA synchronous = FULL;
    PRAGMA secure_delete = ON;
    PRAGMA journal_size_limit = 0;
"""
# A body has a row of its own, which saving a better plan does not write again.
_SCHEMA = f"""
    PRAGMA auto_vacuum = FULL;
    VACUUM;
    BEGIN;
    CREATE TABLE jobs (
        id TEXT PRIMARY KEY, kind TEXT, query TEXT, key TEXT, fingerprint TEXT, status TEXT,
        attempts INTEGER, ended REAL, code INTEGER, error TEXT, rank TEXT, plan BLOB
    );
    CREATE TABLE bodies (id TEXT PRIMARY KEY, body BLOB);
    PRAGMA application_id = {_APPLICATION};
    PRAGMA user_version = {VERSION};
    COMMIT;
"""

Status = Literal["queued", "running", "done", "failed", "cancelled"]


class StoreError(EngineError):
    """The folder cannot be written."""


@dataclass(frozen=True)
class Record:
    """All of a job that a restart needs."""

    id: str
    kind: str
    query: Query
    body: bytes  # It is dropped when the job ends.
    key: str | None = None  # the client's Idempotency-Key
    fingerprint: str | None = None  # of the request, if it has a key
    status: Status = "queued"
    attempts: int = 0  # runs that were begun, and not interrupted on purpose
    ended: float | None = None  # seconds since 1970
    code: int | None = None
    error: str | None = None
    rank: tuple[float, ...] = ()
    plan: bytes | None = None


_COLUMNS = [each.name for each in fields(Record) if each.name != "body"]


class Store:
    """One thread writes, in the order of the calls. Each returns once its change is on the disk."""

    def __init__(self, folder: Path | None) -> None:
        self._thread, self._database = ThreadPoolExecutor(1), None
        self._found: list[Record] = []
        if folder is None:
            return
        try:
            self._database = _opened(folder / FILE)
            self._found = _records(self._database)
        except (OSError, sqlite3.Error, ValueError, TypeError) as error:
            self.close()
            if getattr(error, "sqlite_errorcode", None) == sqlite3.SQLITE_BUSY:
                raise InputError(f"{folder}: another server keeps its jobs there") from None
            why = getattr(error, "strerror", None) or error
            raise InputError(f"{folder / FILE}: jobs cannot be kept there: {why}") from None

    def take_found(self) -> list[Record]:
        """Hand over the jobs that were there at the start, the oldest first."""
        found, self._found = self._found, []
        return found

    async def add(self, record: Record) -> None:
        def add(database: sqlite3.Connection) -> None:
            values = ", ".join(f":{name}" for name in _COLUMNS)
            database.execute(
                f"INSERT INTO jobs ({', '.join(_COLUMNS)}) VALUES ({values})", _row(record)
            )
            database.execute("INSERT INTO bodies VALUES (?, ?)", (record.id, record.body))

        await self._commit(add)

    async def save(self, record: Record) -> None:
        def save(database: sqlite3.Connection) -> None:
            changes = ", ".join(f"{name} = :{name}" for name in _COLUMNS)
            database.execute(f"UPDATE jobs SET {changes} WHERE id = :id", _row(record))
            if record.ended is not None:
                database.execute("DELETE FROM bodies WHERE id = ?", [record.id])

        await self._commit(save)

    async def delete(self, ids: Collection[str]) -> None:
        def delete(database: sqlite3.Connection) -> None:
            for table in ("jobs", "bodies"):
                database.executemany(f"DELETE FROM {table} WHERE id = ?", zip(ids))

        await self._commit(delete)

    def close(self) -> None:
        self._thread.shutdown()
        if self._database:
            self._database.close()

    async def _commit(self, change: Callable[[sqlite3.Connection], None]) -> None:
        def commit(database: sqlite3.Connection) -> None:
            try:
                with database:
                    change(database)
            except sqlite3.Error as error:
                raise StoreError(f"jobs cannot be stored: {error}") from None

        if self._database:
            await asyncio.get_running_loop().run_in_executor(self._thread, commit, self._database)


def _opened(path: Path) -> sqlite3.Connection:
    path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)  # It holds customers' addresses.
    if not path.exists():
        path.touch(mode=0o600)  # SQLite gives the journal the same mode.
    database = sqlite3.connect(path, timeout=1, check_same_thread=False)
    try:
        database.executescript(f"{_SETTINGS} BEGIN EXCLUSIVE; COMMIT;")
        _check_format(database, path)
    except BaseException:
        database.close()
        raise
    return database


def _check_format(database: sqlite3.Connection, path: Path) -> None:
    """Make the tables if there are none, and refuse a file that this release cannot read."""
    if not database.execute("SELECT 1 FROM sqlite_master").fetchall():
        database.executescript(_SCHEMA)
    ((application,),) = database.execute("PRAGMA application_id")
    ((version,),) = database.execute("PRAGMA user_version")
    if application != _APPLICATION:
        raise InputError(f"{path}: is not a file of gpu-ialns's jobs")
    if version > VERSION:
        raise InputError(
            f"{path}: has version {version}, and this release reads up to {VERSION}; "
            "upgrade gpu-ialns, or choose another folder"
        )


def _row(record: Record) -> dict[str, Any]:
    # An error may quote half of a surrogate pair from a request, which SQLite would not take.
    error = record.error and record.error.encode(errors="backslashreplace").decode()
    texts = {"query": json.dumps(record.query), "rank": json.dumps(record.rank), "error": error}
    return vars(record) | texts


def _records(database: sqlite3.Connection) -> list[Record]:
    bodies = dict(database.execute("SELECT id, body FROM bodies"))
    records = []
    for row in database.execute(f"SELECT {', '.join(_COLUMNS)} FROM jobs ORDER BY rowid"):
        values = dict(zip(_COLUMNS, row, strict=True))
        values |= {"query": json.loads(values["query"]), "rank": tuple(json.loads(values["rank"]))}
        records.append(Record(**values, body=bodies.get(values["id"], b"")))
    return records
