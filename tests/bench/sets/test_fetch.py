import io
import re
import shutil
import tarfile
from http.server import BaseHTTPRequestHandler, HTTPServer
from threading import Thread

import pytest
from typer.testing import CliRunner

from gpu_ialns.bench.sets import fetch as fetching
from gpu_ialns.bench.sets import published
from gpu_ialns.bench.sets.fetch import Download, downloads, fetch
from gpu_ialns.bench.sets.published import Published, git_blob_sha1
from gpu_ialns.model.errors import InputError
from gpu_ialns_cli.app import build

needs_bsdtar = pytest.mark.skipif(not shutil.which("bsdtar"), reason="bsdtar is not installed")


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        name = self.path[1:]
        self.server.requests.append(name)
        data, fault = self.server.files[name], self.server.faults.pop(name, None)
        self.send_response(404 if fault == "gone" else 200)
        self.send_header("Content-Length", str(len(data)))
        self.end_headers()
        bodies = {None: data, "gone": b"", "cut off": data[:-3], "corrupt": b"?" + data[1:]}
        self.wfile.write(bodies[fault])

    def log_message(self, *_):
        pass


class Mirror(HTTPServer):
    """A loopback server that stands in for every download address."""

    def __init__(self):
        super().__init__(("127.0.0.1", 0), Handler)
        self.sets, self.files, self.faults, self.requests = {}, {}, {}, []

    def offer(self, set_name, name, data, sha1=None):
        self.files[name] = data
        url = f"http://127.0.0.1:{self.server_port}/{name}"
        self.sets.setdefault(set_name, []).append(Download(url, sha1 or git_blob_sha1(data)))


@pytest.fixture(autouse=True)
def mirror(tmp_path, monkeypatch):
    monkeypatch.setenv("GPU_IALNS_CACHE", str(tmp_path))
    monkeypatch.setenv("no_proxy", "*")
    with Mirror() as server:
        monkeypatch.setattr(fetching, "downloads", lambda: server.sets)
        Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        yield server
        server.shutdown()


@pytest.fixture(params=["made up", "real"])
def offer_set(request, mirror, monkeypatch):
    """Puts a set on the mirror, and returns the files that fetching it should give."""

    def real(name):
        root = request.getfixturevalue("benchmarks")
        for download in downloads()[name]:
            path = root / ("wang-chen.rar" if name == "wang-chen" else f"{name}/{download.name}")
            if path.exists():
                mirror.offer(name, download.name, path.read_bytes(), download.git_blob_sha1)
        files = contents(root / name)
        return {file: files[file] for file in files if name == "wang-chen" or file in mirror.files}

    def made_up(name):
        files = {"a.txt": b"first file", "b.txt": b"second file"}
        if name == "wang-chen":
            known = [Published(name, f[0], None, git_blob_sha1(files[f]), {}) for f in files]
            monkeypatch.setattr(published, "published_instances", lambda: known)
        for file, data in ({"Data.rar": archive(files)} if name == "wang-chen" else files).items():
            mirror.offer(name, file, data)
        return files

    return real if request.param == "real" else made_up


def archive(files):
    """A tar file: bsdtar goes by content, and nothing free writes RAR."""
    packed = io.BytesIO()
    with tarfile.open(fileobj=packed, mode="w") as tar:
        for name, data in files.items():
            member = tarfile.TarInfo(f"Data/{name.upper()}")
            member.size = len(data)
            tar.addfile(member, io.BytesIO(data))
    return packed.getvalue()


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


SETS = [pytest.param("wang-chen", marks=needs_bsdtar), "jd", "homberger", "xml100", "larger"]


@pytest.mark.parametrize("name", SETS)
def test_a_set_is_fetched_once_and_mended_when_damaged(mirror, offer_set, name):
    expected = offer_set(name)
    folder = fetch(name)
    assert contents(folder) == expected
    fetch(name)
    assert mirror.requests == list(mirror.files)
    (folder / min(expected)).write_text("damaged")
    assert contents(fetch(name)) == expected
    assert len(mirror.requests) == len(mirror.files) + 1


@pytest.mark.parametrize("name", SETS[:2])
@pytest.mark.parametrize(
    ("fault", "message"),
    [("cut off", "cut off at"), ("corrupt", "with hash"), ("gone", "Error 404")],
)
def test_a_bad_download_leaves_nothing_behind(mirror, offer_set, tmp_path, name, fault, message):
    expected = offer_set(name)
    *earlier, last = mirror.files
    mirror.faults[last] = fault
    with pytest.raises(InputError, match=message):
        fetch(name)
    assert set(contents(tmp_path / name)) == set(earlier)
    assert contents(fetch(name)) == expected
    assert mirror.requests == [*earlier, last, last]


def test_without_bsdtar_nothing_is_downloaded(mirror, monkeypatch):
    mirror.offer("wang-chen", "Data.rar", b"unused")
    monkeypatch.setenv("PATH", "")
    with pytest.raises(InputError, match="needs bsdtar"):
        fetch("wang-chen")
    assert not mirror.requests


@needs_bsdtar
def test_an_archive_that_does_not_unpack_whole_is_refused(mirror):
    mirror.offer("wang-chen", "Data.rar", archive({"cdp101.txt": b"truncated"}))
    with pytest.raises(InputError, match="56 instances missing"):
        fetch("wang-chen")


@pytest.mark.parametrize(
    ("name", "author"), [("jd", "Liu, Tang & Yao"), ("xml100", "Queiroga"), ("larger", "Accorsi")]
)
def test_the_command_prints_the_folder_and_the_credit(mirror, tmp_path, name, author):
    mirror.offer(name, "day.vrp", b"a day")
    result = CliRunner().invoke(build(), ["fetch", name])
    assert result.stdout == f"{tmp_path / name}\n"
    assert author in result.stderr


@pytest.mark.parametrize("name", SETS[1:])
def test_every_instance_with_figures_has_an_address_at_a_fixed_commit(name):
    pinned = {d.git_blob_sha1 for d in downloads()[name] if re.search("/[0-9a-f]{40}/", d.url)}
    known = {p.git_blob_sha1 for p in published.published_instances() if p.set == name}
    assert known
    assert known <= pinned


def test_an_unknown_set_is_refused(mirror):
    mirror.offer("jd", "day.vrpsdptw", b"a day")
    with pytest.raises(InputError, match="can be fetched are jd"):
        fetch("dethloff")
