"""One writer for each output, and outputs that are links or have a mode of their own."""

import os
import signal
import subprocess
import sys
import time
from contextlib import contextmanager

import pytest
from conftest import ROOT
from study_support import island, read, running

GYRE = ["--flow", "double-gyre", "--spacing", 0.1, "--duration", 2]
SERIES = ["run", *GYRE, "--every", 0.1, "--count"]
ELSEWHERE = "4321 node17 another-boot:1 99\n"


@contextmanager
def running_series(ltve):
    """A series that has finished a window of out.nc, and lies suspended."""
    command = [ltve.path, *SERIES, 10000, "-o", "out.nc", "-q", "--threads", 1]
    with running(command, ltve.folder, stderr=subprocess.PIPE, text=True) as run:
        while not any(ltve.folder.glob("out.nc.parts/window-*")):
            assert run.poll() is None
            time.sleep(0.002)
        run.send_signal(signal.SIGSTOP)
        os.waitpid(run.pid, os.WUNTRACED)
        yield run


def test_a_second_writer_is_refused_by_any_name(ltve, tmp_path):
    (tmp_path / "link.nc").symlink_to("out.nc")
    (tmp_path / "here").symlink_to(".")
    lock = tmp_path / ".out.nc.lock"
    with running_series(ltve) as first:
        finished = set(tmp_path.glob("out.nc.parts/*"))
        for command, name in [
            ([*SERIES, 2, "--order", 2], "out.nc"),
            ([*SERIES, 2, "--resume"], "link.nc"),
            (["integrate", *GYRE], "here/out.nc"),
            (["ridges", "any.nc"], tmp_path / "out.nc"),
        ]:
            message = ltve.refuses(*command, "-o", name)
            assert f"another run is writing {name} (process {first.pid} on " in message
        holder = lock.read_text()
        lock.unlink()
        lock.write_text(holder)  # as on a file system without flock
        assert "another run" in ltve.refuses("run", *GYRE, "-o", "out.nc")
        assert set(tmp_path.glob("out.nc.parts/*")) == finished
    assert "Kept" in ltve(*SERIES, len(finished) + 1, "--resume", "-o", "link.nc").stderr
    assert sorted(os.listdir(tmp_path)) == ["here", "link.nc", "out.nc"]


def test_a_holder_on_another_host_counts_while_it_touches_its_lock(ltve, tmp_path):
    lock = tmp_path / ".fields.nc.lock"
    lock.write_text(ELSEWHERE)
    command = [ltve.path, "run", *map(str, GYRE)]
    with subprocess.Popen(command, cwd=tmp_path, stderr=subprocess.PIPE, text=True) as second:
        while second.poll() is None:
            lock.touch()
            time.sleep(0.2)
        assert "(process 4321 on node17)" in second.stderr.read()
    os.utime(lock, (0, time.time() - 3600))
    ltve("run", *GYRE)
    assert os.listdir(tmp_path) == ["fields.nc"]


def test_a_series_touches_its_lock_and_stops_if_it_is_taken(ltve, tmp_path):
    lock = tmp_path / ".out.nc.lock"
    with running_series(ltve) as first:
        os.utime(lock, (0, 0))
        time.sleep(1.1)
        first.send_signal(signal.SIGCONT)
        while lock.stat().st_mtime == 0:
            time.sleep(0.002)
        lock.write_text(ELSEWHERE)
        assert "taken over by another run" in first.stderr.read()
    assert lock.read_text() == ELSEWHERE


def test_a_refused_run_leaves_no_folder(ltve, tmp_path):
    ltve.refuses("run", "absent.nc", "--duration", "1d", "-o", "new/deeper/out.nc")
    assert os.listdir(tmp_path) == []


def test_links_are_written_through_and_modes_are_kept(ltve, tmp_path):
    window = [island().write(tmp_path / "in.nc"), "--duration", "2d"]
    (tmp_path / "store").mkdir()
    (tmp_path / "links").mkdir()
    for name, mode, command in [
        ("velocity.nc", 0o600, ["interpolate", *window]),
        ("tracks.nc", 0o666, ["integrate", *window, "--samples", 3]),
        ("fields.nc", 0o440, ["fields", "tracks.nc"]),
        ("series.nc", 0o660, ["run", *window, "--every", "1d", "--count", 2]),
        ("ridges.geojson", 0o604, ["ridges", "fields.nc"]),
        ("picture.png", 0o640, None),
    ]:
        target = tmp_path / "store" / name
        target.write_text("earlier")
        target.chmod(mode)
        (tmp_path / "links" / name).symlink_to(f"../store/{name}")
        (tmp_path / name).symlink_to(f"links/{name}")
        if command:
            ltve(*command, "-o", name)
        else:
            plot = [sys.executable, ROOT / "scripts/ltve-plot", "fields.nc", "-o", name]
            subprocess.run(plot, cwd=tmp_path, check=True)
        assert (tmp_path / name).is_symlink() and (tmp_path / "links" / name).is_symlink()
        assert target.stat().st_size > 20 and target.stat().st_mode & 0o777 == mode
    assert len(os.listdir(tmp_path / "store")) == 6


@pytest.mark.parametrize("target", ["new/place.nc", "out.nc"])
def test_a_link_to_nothing_yet_or_to_itself(ltve, tmp_path, target):
    (tmp_path / "out.nc").symlink_to(target)
    if target == "out.nc":
        assert "levels of symbolic links" in ltve.refuses("run", *GYRE, "-o", "out.nc")
    else:
        ltve("run", *GYRE, "-o", "out.nc")
        assert "ftle" in read(tmp_path / target)
