"""The manual's examples work, its flags exist, and its links lead somewhere.

A page's blocks are taken in order, in one folder that has a copy of `instances/`:

    sh, python     It is run. `gpu-ialns serve` stays up for the rest of the page. In addresses on
                   loopback, port 3000 is that server, and any other is a mock of OSRM.
    text output    The block before printed these lines. That block may then exit with 1 or 2.
    json NAME      It is saved as that file, which a later block must name. So is `csv NAME`.
    sh not-run     It needs an installation, Docker, a GPU, a cluster, a download, or hours.
                   Its `gpu-ialns` commands are only parsed.
    text, cpp      A diagram or an excerpt, which may hold no command.
"""

import os
import re
import shlex
import shutil
import subprocess
import sys
import textwrap
from contextlib import ExitStack
from pathlib import Path
from typing import NamedTuple

import pytest

from tests.cli.running import commands
from tests.paths import ROOT
from tests.server.running import Server

MANUAL = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
PAGES = [*MANUAL, ROOT / "instances/README.md"]
each_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))

FENCED = re.compile(r"^ *```(\w*) ?([^\n]*)\n(.*?)^ *```", re.M | re.S)
LOOPBACK = re.compile(r"http://(?:localhost|127\.0\.0\.1):(\d+)")
SERVER_PORT = "3000"
COMMANDS = dict(commands())
MOST_WORDS = 26_500


class Block(NamedTuple):
    language: str
    mark: str
    text: str


def blocks(page):
    found = FENCED.findall(page.read_text())
    return [Block(language, mark, textwrap.dedent(text)) for language, mark, text in found]


class Reader:
    """A reader who types a page's examples."""

    def __init__(self, roads_url, cleanup):
        self.roads_url, self.cleanup = roads_url, cleanup
        self.server = None
        self.variables = {}

    def python(self, code):
        exec(self._with_test_addresses(code), self.variables)

    def shell(self, code, output=None):
        code = self._with_test_addresses(code)
        if code.startswith("gpu-ialns serve"):
            self.server = self.cleanup.enter_context(Server(*shlex.split(code)[2:]))
            return
        if "curl " in code and not shutil.which("curl"):
            pytest.skip("there is no curl on PATH")
        ran = subprocess.run(["bash", "-ec", code], capture_output=True, text=True, timeout=300)
        printed = ran.stdout + ran.stderr
        assert ran.returncode in ((0, 1, 2) if output else (0,)), f"{code}\n{printed}"
        for line in (output or "").splitlines():
            assert " ".join(line.split()) in " ".join(printed.split())

    def _with_test_addresses(self, code):
        return LOOPBACK.sub(
            lambda address: self.server.url if address[1] == SERVER_PORT else self.roads_url, code
        )


@pytest.fixture
def reader(osrm, tmp_path, monkeypatch):
    shutil.copytree(ROOT / "instances", tmp_path / "instances")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PATH", str(Path(sys.executable).parent), prepend=os.pathsep)
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    with ExitStack() as cleanup:
        yield Reader(osrm.url, cleanup)


@pytest.mark.slow
@each_page
def test_the_examples_run(page, reader):
    remaining = blocks(page)
    while remaining:
        match remaining.pop(0):
            case "python", "", code:
                reader.python(code)
            case "sh", "", code:
                has_output = remaining and remaining[0].mark == "output"
                reader.shell(code, remaining.pop(0).text if has_output else None)
            case "json" | "csv", name, content:
                assert name and any(name in later.text for later in remaining if not later.mark)
                Path(name).write_text(content)
            case "sh", "not-run", _:
                pass
            case "text" | "cpp", "", text:
                assert not re.search(r"^(\$|>>>|gpu-ialns|make|pip|python) ", text, re.M)
            case block:
                pytest.fail(f"this kind of block is not tested: {block}")


def command_of(words):
    """Return the command that these words begin with, and the words after its name."""
    length = max(n for n in range(3) if " ".join(words[:n]) in COMMANDS)
    return COMMANDS[" ".join(words[:length])], words[length:]


@each_page
def test_the_commands_that_are_not_run_parse(page):
    for block in blocks(page):
        if block.mark == "not-run":
            # The last `gpu-ialns` of a line is the program, or Docker's image of it.
            text = block.text.replace("\\\n", "")
            for line in re.findall(r"^(?:.* )?gpu-ialns ([a-z].*)", text, re.M):
                command, arguments = command_of(shlex.split(line, comments=True))
                assert not hasattr(command, "commands"), line
                command.make_context("gpu-ialns", arguments)


def flags_of(command):
    return {"--help", *(flag for parameter in command.params for flag in parameter.opts)}


@each_page
def test_the_flags_in_the_text_exist(page):
    of_any_command = set().union(*map(flags_of, COMMANDS.values()))
    for span in re.findall(r"`([^`]+)`", FENCED.sub("", page.read_text())):
        command, _ = command_of(span.removeprefix("gpu-ialns ").split())
        flags = set(re.findall(r"(?<!\S)--[a-z][a-z-]*", span))
        if command is not COMMANDS[""]:
            assert flags <= flags_of(command), span
        elif span.startswith(("--", "gpu-ialns ")):
            assert flags <= of_any_command, span


def anchors(page):
    headings = re.findall(r"^#+ (.*)", FENCED.sub("", page.read_text()), re.M)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


@each_page
def test_the_links_lead_somewhere(page):
    for path, anchor in re.findall(r"\]\((?!http)([^)# ]*)#?([^) ]*)\)", page.read_text()):
        target = page.parent / path if path else page
        assert target.exists(), path
        assert not anchor or anchor in anchors(target), f"{path}#{anchor}"


def test_the_manual_stays_short():
    assert sum(len(page.read_text().split()) for page in MANUAL) < MOST_WORDS
