"""After a full disk or a signal, earlier outputs are whole and no partial file has a final name."""

import resource
import signal

import pytest
from study_support import interrupt, is_writing, island, read, temporaries

WINDOW = ["in.nc", "--duration", "8d"]
QUICK = {
    "interpolate": ["interpolate", *WINDOW],
    "refine": ["interpolate", *WINDOW, "--resolution", "1/4"],
    "integrate": ["integrate", *WINDOW, "--samples", 10],
    "fields": ["fields", "trajectories.nc"],
    "run": ["run", *WINDOW, "--spacing", "1/8", "--samples", 3],
    "series": ["run", *WINDOW, "--samples", 3, "--every", "1d", "--count", 6],
}
SLOW = {
    "interpolate": ["interpolate", *WINDOW, "--resolution", "1/16", "--interval", "30min"],
    "integrate": ["integrate", *WINDOW, "--step", "10s"],
    "fields": ["fields", "trajectories.nc", "--order", 3, "--fields", "ltve_hausdorff"],
    "run": ["run", *WINDOW, "--step", "10s"],
}


@pytest.fixture
def earlier(tmp_path):
    island().write(tmp_path / "in.nc")
    (tmp_path / "out.nc").write_text("earlier")
    return tmp_path / "out.nc"


@pytest.mark.parametrize("stage", QUICK)
def test_a_full_disk(ltve, tmp_path, earlier, stage):
    if stage == "fields":
        ltve("integrate", *WINDOW, "--spacing", "1/8", "--samples", 3)
    ltve(*QUICK[stage], "-o", "whole.nc")
    size = (tmp_path / "whole.nc").stat().st_size
    # The cap falls on shared memory too, and LLVM's OpenMP cannot start without 1024 bytes of it.
    least = 1024 if b"libomp.so" in ltve.path.read_bytes() else 0
    for limit in (least, 3000, size // 2, size - 3000):

        def cap_files(limit=limit):
            resource.setrlimit(resource.RLIMIT_FSIZE, (limit, limit))

        result = ltve.attempt(*QUICK[stage], "-o", "out.nc", "-q", preexec_fn=cap_files)
        assert result.returncode == 1, result.stderr
        (message,) = result.stderr.splitlines()
        assert "cannot write out.nc" in message and message.endswith("File too large")
        assert result.stdout == ""
        assert earlier.read_text() == "earlier"
        assert temporaries(tmp_path) == []
    if stage == "series":
        assert "Kept 6 of" in ltve(*QUICK[stage], "-o", "out.nc", "--resume").stderr


@pytest.mark.parametrize("stage", SLOW)
def test_signals(ltve, tmp_path, earlier, stage):
    if stage == "fields":
        ltve("integrate", *WINDOW, "--samples", 1000, "--region", "14,26,-2,8")
    command = [ltve.path, *SLOW[stage], "-o", "out.nc", "-q"]
    endings = [signal.SIGINT, signal.SIGTERM, signal.SIGHUP, signal.SIGUSR1, signal.SIGKILL]
    for number in endings:
        for _ in range(10):  # on a busy machine the signal can come too late
            earlier.write_text("earlier")
            stopped = interrupt(command, tmp_path, lambda: is_writing(tmp_path, "out.nc"), number)
            if stopped and earlier.read_bytes() == b"earlier":
                break
            assert read(earlier)
        assert earlier.read_bytes() == b"earlier"
        assert len(temporaries(tmp_path)) == (number == signal.SIGKILL)

    ltve(*QUICK[stage], "-o", "out.nc")
    assert read(earlier)
    assert temporaries(tmp_path) == []
