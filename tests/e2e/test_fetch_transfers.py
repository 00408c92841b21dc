"""`ltve fetch --url`: URL lists, retries, resuming, interruptions and TLS."""

import gzip
import resource
import signal
import subprocess
import threading
import time

import numpy as np
import pytest
from fetch_support import cut_after, from_source, from_urls, names, world_fixture  # noqa: F401
from stand_ins import Reply, granule_bytes, redirect

OLD, NEW = (granule_bytes(np.datetime64(day)) for day in ("2021-01-01", "2021-01-02"))
CUT = 20000


@pytest.fixture
def url(world):
    world.files.contents["a.nc"] = OLD
    return f"{world.mirror.url}/a.nc"


def fetched(ltve, name="a.nc"):
    assert names(ltve, ".*.part") == names(ltve, ".*.version") == []
    return (ltve.folder / "raw" / name).read_bytes()


def start_stalled(ltve, world, url):
    """Returns a running fetch that has written the first bytes of its file."""
    world.mirror.fail(cut_after(CUT, stall=True), times=1)
    process = subprocess.Popen([ltve.path, *from_urls(url), "--quiet"], cwd=ltve.folder)
    while not any(path.stat().st_size == CUT for path in ltve.folder.glob("raw/.*.part")):
        assert process.poll() is None
        time.sleep(0.005)
    return process


def test_urls_keep_their_names_and_are_fetched_once(ltve, world):
    contents = {"a.nc": OLD, "mer été.nc.gz": gzip.compress(NEW), "plain": NEW}
    world.files.contents.update(contents)
    arguments = from_urls(*(f"{world.mirror.url}/{name}?u[0]" for name in (*contents, "a.nc")))
    assert f"a.nc  {len(OLD)} bytes" in ltve(*arguments, "--dry-run").stdout
    ltve(*arguments)
    ltve(*arguments)
    assert names(ltve, "[!.]*") == ["a.nc", "mer été.nc.gz", "plain.nc"]
    assert [fetched(ltve, name) for name in names(ltve, "[!.]*")] == list(contents.values())
    assert [request.method for request in world.mirror.requests] == ["HEAD"] * 3 + ["GET"] * 3
    assert {request.query for request in world.mirror.requests} == {"u%5B0%5D"}
    assert world.mirror.sent("Authorization") == []


def test_equal_names_from_different_urls_are_not_confused(ltve, world, url):
    world.files.contents.update({"2014/u.nc": OLD, "2015/u.nc": NEW})
    ltve(*from_urls(*(f"{world.mirror.url}/{year}/u.nc" for year in (2014, 2015))))
    assert {fetched(ltve, name) for name in names(ltve, "u-*.nc")} == {OLD, NEW}
    ltve(*from_urls(f"{url}?key=secret"))
    assert "did not come from this URL" in ltve.refuses(*from_urls(f"{url}?other-box"))
    assert not any(b"secret" in path.read_bytes() for path in ltve.folder.glob("raw/.*"))


def test_urls_of_two_tiers_are_refused(ltve, world):
    urls = (f"{world.mirror.url}/oscar_currents_{tier}_20210101.nc" for tier in ("final", "nrt"))
    assert "differ in source or tier" in ltve.refuses(*from_urls(*urls))


def test_an_earthdata_url_logs_in(ltve, world):
    world.nasa.files.contents["a.nc"] = OLD
    ltve(*from_urls(f"{world.nasa.gateway.url}/protected/a.nc"))
    assert fetched(ltve) == OLD


@pytest.mark.parametrize(
    ("encoding", "mark", "line_end"),
    [
        ("utf-8", "", "\n"),
        ("utf-8", "\ufeff", "\r\n"),
        ("utf-8", "", "\r"),
        ("utf-16-le", "\ufeff", "\r\n"),
        ("utf-16-be", "\ufeff", "\n"),
        ("utf-16-le", "", "\r\n"),
        ("utf-32-le", "\ufeff", "\n"),
    ],
)
def test_url_lists_as_people_save_them(ltve, world, url, encoding, mark, line_end):
    world.files.contents["é.nc"] = NEW
    lines = [f"{url}  # first", "", "# données", " \t", f'\t"{world.mirror.url}/é.nc"\xa0']
    (ltve.folder / "list").write_bytes((mark + line_end.join(lines)).encode(encoding))
    ltve(*from_urls(), "--url-list", "list")
    assert names(ltve, "[!.]*") == ["a.nc", "é.nc"]


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        ("# nothing\n", "list lists no URLs"),
        ("URL\r\n\r\nfile:///a.nc\r\n", "list, line 3: a URL must begin with https://"),
        ("URL URL\n", "line 1: put each URL alone"),
        ("URL/\n", "safe file name"),
        ("URL\0\n", "not a text file"),
    ],
)
def test_a_bad_url_list_names_the_line(ltve, url, content, expected):
    (ltve.folder / "list").write_bytes(content.replace("URL", url).encode())
    assert expected in ltve.refuses(*from_urls(), "--url-list", "list")


def test_transfers_overlap(ltve, world):
    everyone = threading.Barrier(3, timeout=20)

    def wait_for_the_others(_):
        everyone.wait()
        return Reply(200, OLD)

    server = world.serve(wait_for_the_others)
    ltve(*from_urls(*(f"{server.url}/{name}.nc" for name in "abc")), "--attempts", 1)
    assert names(ltve, "[!.]*") == ["a.nc", "b.nc", "c.nc"]


def test_429_waits_as_long_as_it_is_told(ltve, world, url):
    world.mirror.fail(Reply(429, b"slow down", {"Retry-After": "1"}), times=1)
    began = time.monotonic()
    assert "HTTP 429; trying again in 1 s" in ltve(*from_urls(url)).stderr
    assert time.monotonic() - began >= 1
    assert fetched(ltve) == OLD


@pytest.mark.parametrize(
    ("reply", "requests", "expected"),
    [
        (Reply(503), 3, "HTTP 503, after 3 attempts; try again later"),
        (Reply(429), 3, "with --jobs 1"),
        (Reply(429, b"", {"Retry-After": "7200"}), 1, "a wait of 2 h"),
        (Reply(404), 1, "no such file"),
        (Reply(200, b"<html><title>Sign in</title>"), 1, "HTML page"),
        (Reply(200, b"not data"), 2, "does not open as NetCDF"),
        (Reply(200, b""), 2, "empty"),
        (Reply(200, OLD[:CUT], {"Content-Length": None}), 2, "truncated"),
        (Reply(200, OLD, {"Content-Length": 10**12}), 1, "larger than"),
        (Reply(206, OLD[9:], {"Content-Range": f"bytes 9-99/{len(OLD)}"}), 1, "HTTP 206"),
        (redirect("/a.nc"), 11, "more than 10 redirects"),
        (redirect("file:///a.nc"), 1, "not followed"),
    ],
)
def test_failures_are_bounded_and_explained(ltve, world, url, reply, requests, expected):
    world.mirror.fail(reply)
    secret_url = url.replace("//", "//me:secret@") + "?key=secret"
    message = ltve.refuses(*from_urls(secret_url), "--attempts", 3)
    assert "a.nc" in message
    assert expected in message
    assert "secret" not in message
    assert len(world.mirror.requests) == requests


def test_a_silent_server_times_out(ltve, world, url):
    world.mirror.fail(cut_after(0, stall=True))
    assert "longer --timeout" in ltve.refuses(*from_urls(url), "--timeout=1s", "--attempts=1")


@pytest.mark.parametrize("validator", ["ETag", "Last-Modified"])
def test_a_cut_transfer_resumes_past_an_error_page(ltve, world, url, validator):
    world.files.validator = validator
    world.mirror.fail(cut_after(CUT), times=1)
    world.mirror.fail(Reply(503, b"Busy"), times=1)
    ltve(*from_urls(url))
    assert world.mirror.sent("Range") == [f"bytes={CUT}-"] * 2
    assert len(world.mirror.sent("If-Range")) == 2
    assert len(world.mirror.requests) == 3
    assert fetched(ltve) == OLD


def test_a_server_that_ignores_range_starts_again(ltve, world, url):
    world.files.honours_range = False
    world.mirror.fail(cut_after(CUT), times=1)
    ltve(*from_urls(url))
    assert world.mirror.sent("Range") == [f"bytes={CUT}-"]
    assert fetched(ltve) == OLD


@pytest.mark.parametrize("validator", ["ETag", "Last-Modified", "weak", None])
def test_two_versions_are_never_spliced(ltve, world, url, validator):
    world.files.validator = validator
    world.mirror.fail(cut_after(CUT), times=1)
    failed = ltve.attempt(*from_urls(url), "--attempts", 1)
    assert failed.returncode == 1
    assert "run this again" in failed.stderr
    assert names(ltve, "[!.]*") == []
    assert bool(names(ltve)) == (validator in ("ETag", "Last-Modified"))
    world.files.contents["a.nc"] = NEW
    assert len(NEW) == len(OLD)
    ltve(*from_urls(url))
    assert fetched(ltve) == NEW


@pytest.mark.parametrize("ending", [signal.SIGINT, signal.SIGTERM, signal.SIGKILL])
def test_only_sigkill_leaves_a_partial_file_and_it_is_resumed(ltve, world, url, ending):
    process = start_stalled(ltve, world, url)
    process.send_signal(ending)
    assert process.wait() == -ending
    killed = ending == signal.SIGKILL
    assert names(ltve) == ([".a.nc.0.part", ".a.nc.0.version"] if killed else [])
    ltve(*from_urls(url))
    assert world.mirror.sent("Range") == ([f"bytes={CUT}-"] if killed else [])
    assert fetched(ltve) == OLD


def test_two_fetches_into_one_folder_take_turns(ltve, world, url):
    first = start_stalled(ltve, world, url)
    command = [ltve.path, *from_urls(url)]
    with subprocess.Popen(command, cwd=ltve.folder, stderr=subprocess.PIPE, text=True) as second:
        note = second.stderr.readline()
        first.terminate()
        first.wait()
        second.communicate()
    assert "Waiting for another fetch" in note
    assert second.returncode == 0
    assert fetched(ltve) == OLD


@pytest.mark.parametrize("joined", [False, True])
def test_a_full_disk_leaves_nothing(ltve, url, joined):
    def limit_file_size():  # enough for each half of the joined subset
        resource.setrlimit(resource.RLIMIT_FSIZE, (CUT, CUT))

    seam = from_source("oscar-v1", "2014-01-01", "5d", "--domain", "-30,70,0,1.3")
    result = ltve.attempt(*(seam if joined else from_urls(url)), preexec_fn=limit_file_size)
    assert result.returncode == 1
    assert f"cannot write raw/{'oscar' if joined else '.a.nc'}" in result.stderr
    assert names(ltve) == []


def test_tls_is_verified(ltve, world, url):
    certificate, key = ltve.folder / "certificate.pem", ltve.folder / "key.pem"
    make = "openssl req -x509 -newkey ed25519 -nodes -subj /CN=test -addext"
    subprocess.run(
        [*make.split(), "subjectAltName=IP:127.0.0.1", "-out", certificate, "-keyout", key],
        check=True,
        capture_output=True,
    )
    server = world.serve(world.files, certificate=(certificate, key))
    trusting = {"CURL_CA_BUNDLE": str(certificate)}
    secure = f"{server.url}/a.nc"
    assert "certificate cannot be verified" in ltve.refuses(*from_urls(secure))
    misnamed = secure.replace("127.0.0.1", "localhost")
    assert "certificate cannot be verified" in ltve.refuses(*from_urls(misnamed), env=trusting)
    assert server.requests == []
    ltve(*from_urls(secure), env=trusting)
    assert fetched(ltve) == OLD


def test_loopback_bypasses_a_proxy(ltve, world, url):
    proxy = world.serve(lambda _: Reply(502))
    ltve(*from_urls(url), env={"http_proxy": proxy.url, "no_proxy": "", "NO_PROXY": ""})
    assert proxy.requests == []
