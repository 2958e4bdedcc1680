"""A real `gpu-ialns serve` on a free port of loopback."""

import json
import os
import re
import socket
import subprocess
import time
from http.client import HTTPConnection
from pathlib import Path
from tempfile import NamedTemporaryFile
from typing import NamedTuple

import pytest

from tests.cli.running import COMMAND


class Reply(NamedTuple):
    status: int
    body: bytes
    headers: object = None

    @property
    def json(self):
        return json.loads(self.body)


class Server:
    def __init__(self, *flags, env=None, cwd=None):
        pytest.importorskip("fastapi")
        command = [*COMMAND, "serve", "--port", "0", *map(str, flags)]
        self._log = NamedTemporaryFile("a+")  # noqa: SIM115
        self.process = subprocess.Popen(
            command, stdout=self._log, stderr=subprocess.PIPE, text=True, env=env, cwd=cwd
        )
        said = self.process.stderr.readline()
        listening = re.match(r"Listening on (http://[\d.]+:(\d+))", said)
        assert listening, said
        self.url, self.port = listening[1], int(listening[2])

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.process.terminate()
        try:
            assert self.process.communicate(timeout=60)[1] == ""
        finally:
            self.process.kill()
            self._log.close()

    def kill(self):
        """Kills the server alone, and returns once its workers have ended too."""
        self.process.kill()
        assert self.process.communicate(timeout=60)[1] == ""  # They share its pipe.
        self._log.close()

    def log(self):
        return Path(self._log.name).read_text()

    def begin(self, path, body=None, headers=(), method=None):
        connection = HTTPConnection("127.0.0.1", self.port, timeout=100)
        body = json.dumps(body) if isinstance(body, dict) else body
        method = method or ("GET" if body is None else "POST")
        connection.request(method, path, body, dict(headers))
        return connection

    def ask(self, path, body=None, headers=(), method=None):
        return finish(self.begin(path, body, headers, method))

    def send(self, data):
        connection = socket.create_connection(("127.0.0.1", self.port), timeout=100)
        connection.sendall(data)
        return connection

    def workers(self):
        children = Path(f"/proc/{self.process.pid}/task/{self.process.pid}/children")
        return sorted(map(int, children.read_text().split()))

    def searchers(self):
        """The warm workers for long searches, which alone have lowered their priority."""
        usual = _niceness(self.process.pid)
        return [pid for pid in self.workers() if _niceness(pid) > usual]

    def begin_search(self, path, body):
        """Returns once the worker for long searches is at work on it."""
        wait_until(self.searchers)
        (searcher,) = self.searchers()
        before, connection = _cpu_ticks(searcher), self.begin(path, body)
        wait_until(lambda: _cpu_ticks(searcher) > before + 10)
        return connection


def finish(connection):
    reply = connection.getresponse()
    found = Reply(reply.status, reply.read(), reply.headers)
    connection.close()
    return found


def wait_until(condition):
    deadline = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)


def _niceness(pid):
    return os.getpriority(os.PRIO_PROCESS, pid)


def _cpu_ticks(pid):
    return int(Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()[11])
