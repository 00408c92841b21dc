"""Which stages make runs, and what it leaves behind."""

import os
import resource
import shlex
import shutil
import signal
import subprocess
import time

import netCDF4
import numpy as np
import pytest
import xarray as xr
from conftest import Program
from make_support import TINY, Make, clean_environment
from PIL import Image

ALL = ["interpolate", "integrate", "fields"]


@pytest.fixture(scope="module")
def ocean(tmp_path_factory):
    program = Program(tmp_path_factory.mktemp("ocean"))
    program("synthetic-ocean")
    return (program.folder / "ocean.nc").read_bytes()


@pytest.fixture
def make(tmp_path):
    return Make(tmp_path)


@pytest.fixture
def study(tmp_path, ocean):
    """The words for a small demo that reads a file of the test's own."""
    (tmp_path / "ocean.nc").write_bytes(ocean)
    return ("PIPELINE=demo", f"INPUT={tmp_path}/ocean.nc", *TINY)


def load(make, name="demo/fields.nc"):
    return xr.load_dataset(make.data / name)


@pytest.mark.scripts
def test_the_demo_goes_from_nothing_to_a_picture(make):
    assert make("-j4", "SPACING=1/4", "plot") == ["synthetic-ocean", *ALL, "ltve-plot"]
    fields = load(make)
    assert "Synthetic" in fields.attrs["input_credit"]
    assert (fields.status & 1).sum() > 20  # the island
    assert (fields.status & 2).sum() == 0
    assert fields.ftle.max() > 0.1
    assert Image.open(make.data / "demo/fields.png").width > 1000
    assert make("SPACING=1/4", "plot") == []
    assert make.attempt("-q", "SPACING=1/4", "plot").returncode == 0
    assert make("-n", "SPACING=1/4", "COLORMAP=magma", "plot") == ["ltve-plot"]
    assert make("-n", "SPACING=1/4", "RIDGES=yes", "plot") == ["ridges", "ltve-plot"]
    both = ("RIDGES=yes", "EDDIES=yes", "PROJECTION=globe")
    drawing = make.attempt("-n", "SPACING=1/4", *both, "plot").stdout.splitlines()[-1]
    assert all(f" --{word} " in drawing for word in ("ridges", "eddies", "projection globe"))
    assert drawing.count("--eddies") == 1 and "eddies.geojson" in drawing


def test_a_changed_setting_redoes_exactly_what_depends_on_it(make, study):
    assert make(*study, "fields") == ALL
    changes = []
    for change, stages in [
        ("THREADS=1", []),
        ("ORDER=2", ALL[2:]),
        ("SAMPLES=5", ALL[1:]),
        ("DOMAIN=175,210,20,44", ALL),
    ]:
        changes.append(change)
        assert make("-n", *study, *changes, "fields") == stages
        assert make(*study, *changes, "fields") == stages
    assert load(make, "demo/trajectories.nc").sizes["obs"] == 5
    assert make(*study, "fields") == ALL


def test_only_a_files_values_count(make, tmp_path):
    file = tmp_path / "gyre.mk"
    file.write_text("FLOW = double-gyre\nSPACING = 1/8\nORDER = 1\n")
    assert make(f"PIPELINE={file}", "fields") == ALL[1:]
    file.write_text("# A comment\nORDER = 1\nFLOW = double-gyre\nSPACING = 1/8\n")
    assert make(f"PIPELINE={file}", "fields") == []
    file.write_text("FLOW = double-gyre\nSPACING = 1/8\nORDER = 3\n")
    assert make(f"PIPELINE={file}", "fields") == ["fields"]


def test_changed_or_missing_files_are_noticed(make, study, tmp_path):
    make(*study, "fields")
    os.utime(tmp_path / "ocean.nc", (1e9, 1e9))  # older than every product
    assert make(*study, "fields") == ALL
    (make.data / "demo/trajectories.nc").unlink()
    assert make(*study, "fields") == ALL[1:]
    (make.data / "demo/fields.nc").write_text("something else")
    assert make(*study, "fields") == ["fields"]


@pytest.mark.parametrize(
    "pattern",
    ["{0}/l'été $x.nc", "{0}", "{0}/*.nc", "{0}/l'?*[a-z].nc", '"{0}/l\'été $x.nc" "{0}/copy.nc"'],
)
def test_input_may_be_files_folders_or_patterns(make, study, tmp_path, pattern):
    folder = tmp_path / "océan (2020); x"
    folder.mkdir()
    shutil.copy(tmp_path / "ocean.nc", folder / "l'été $x.nc")
    shutil.copy(tmp_path / "ocean.nc", folder / "copy.nc")
    assert make(*study, "INPUT=" + pattern.format(folder), "interpolate") == ["interpolate"]
    assert load(make, "demo/velocity.nc").u.max() > 0.3


def test_streaming_stores_nothing_and_agrees(make, study):
    assert make(*study, "STREAM=yes", "fields") == ["run"]
    streamed = load(make)
    assert not (make.data / "demo/trajectories.nc").exists()
    assert make(*study, "fields") == ALL
    np.testing.assert_allclose(load(make).ftle, streamed.ftle, atol=1e-4)


def test_a_failed_stage_leaves_the_earlier_product_current(make, study):
    def fill_the_disk():
        resource.setrlimit(resource.RLIMIT_FSIZE, (50_000, 50_000))

    make(*study, "fields")
    before = (make.data / "demo/trajectories.nc").read_bytes()
    assert "trajectories.nc" in make.refuses(
        *study, "SAMPLES=40", "fields", preexec_fn=fill_the_disk
    )
    assert (make.data / "demo/trajectories.nc").read_bytes() == before
    assert make(*study, "fields") == []
    assert make(*study, "SAMPLES=40", "fields") == ALL[1:]


def test_a_product_answers_for_itself(make, study):
    make(*study, "fields")
    folder = make.data / "demo"
    assert {path.name for path in folder.iterdir()} == {
        "velocity.nc",
        "trajectories.nc",
        "fields.nc",
    }
    first = (folder / "fields.nc").read_bytes()
    make(*study, "ORDER=2", "fields")
    (folder / "fields.nc").write_bytes(first)
    assert make("-n", *study, "fields") == []
    assert make("-n", *study, "ORDER=2", "fields") == ["fields"]
    assert make.attempt("-q", *study, "ORDER=2", "fields").returncode == 1
    with netCDF4.Dataset(folder / "fields.nc", "a") as edited:
        edited.history = "Monday: ncks -d lat,1,3 fields.nc\n" + edited.history
    assert make(*study, "fields") == ["fields"]
    assert make("-B", *study, "fields") == ALL


def test_two_makes_take_turns(make, study):
    make(*study, "trajectories")
    for _ in range(4):
        commands = [make.command(*study, f"ORDER={order}", "-B", "fields") for order in (2, 3)]
        both = [subprocess.Popen(words, env=clean_environment()) for words in commands]
        assert [process.wait() for process in both] == [0, 0]
        winner = load(make).attrs["order"]
        assert make("-n", *study, f"ORDER={winner}", "fields") == []
        assert make("-n", *study, f"ORDER={5 - winner}", "fields") == ["fields"]


def test_a_closed_terminal_stops_nothing(make, study):
    terminal, side = os.openpty()
    words = make.command(*study, "EVERY=1d", "COUNT=2", "plot")
    with subprocess.Popen(
        words, env=clean_environment(), stdin=side, stdout=side, stderr=side, start_new_session=True
    ) as process:
        os.close(side)
        os.read(terminal, 1)
        os.close(terminal)
        assert process.wait(timeout=120) == 0
    assert make(*study, "EVERY=1d", "COUNT=2", "plot") == []


def test_no_stage_but_plot_needs_python(make):
    words = (*TINY, "PYTHON=/bin/false", "ridges")
    assert make(*words) == ["synthetic-ocean", *ALL, "ridges"]
    assert make(*words) == []
    assert "ltve-plot failed" in make.refuses(*words, "plot")


def test_a_series_never_shrinks_unless_a_setting_asks(make, study, tmp_path):
    folder = tmp_path / "archive"
    folder.mkdir()
    currents = xr.load_dataset(tmp_path / "ocean.nc", decode_times=False)
    for frame in range(6):
        currents.isel(time=[frame]).to_netcdf(folder / f"{frame}.nc")
    series = (*study, f"INPUT={folder}", "START=", "EVERY=5d", "fields")
    make(*series)
    whole = (make.data / "demo/fields.nc").read_bytes()
    for name in ("0.nc", "5.nc"):
        (folder / name).rename(tmp_path / name)
        for change in ("THREADS=1", "ORDER=2"):
            assert "restore the inputs" in make.refuses(*series, change)
        (tmp_path / name).rename(folder / name)
    folder.rename(tmp_path / "unmounted")
    folder.mkdir()
    assert "no NetCDF files" in make.refuses(*series)
    assert (make.data / "demo/fields.nc").read_bytes() == whole
    (tmp_path / "unmounted").rename(folder)
    assert make(*series) == []
    make(*series, "COUNT=2")
    assert load(make).sizes["time"] == 2


def test_a_series_without_a_stamp_is_kept(make, study, ltve):
    """Release 1 left such a series, with its records beside it."""
    series = (*study, "EVERY=2d", "COUNT=2", "fields")
    ltve(*shlex.split(make.output("-n", *series))[1:])
    (make.data / "demo/.stages").mkdir()
    (make.data / "demo/.stages/fields").write_text('{"key": "0", "products": {}}')
    assert "Kept 2 of" in make.attempt(*series).stderr
    assert make(*series) == []


@pytest.mark.parametrize("ending", [signal.SIGINT, signal.SIGKILL])
def test_make_carries_on_after_a_kill(make, study, ending):
    make(*study, "fields")
    folder = make.data / "demo"
    whole = set(folder.iterdir())
    endless = make.command(*study, "SPACING=1/8", "STEP=1s", "THREADS=1", "fields")
    with subprocess.Popen(endless, env=clean_environment(), start_new_session=True) as process:
        deadline = time.monotonic() + 60
        while set(folder.iterdir()) == whole and time.monotonic() < deadline:
            time.sleep(0.01)
        os.killpg(process.pid, ending)
    assert process.returncode == -ending
    assert make(*study, "fields") == []
    assert make(*study, "SAMPLES=5", "fields") == ALL[1:]


def test_a_series_extends_and_restarts(make, study, tmp_path):
    def messages(*words):
        result = make.attempt(*study, "EVERY=2d", *words, "fields")
        assert result.returncode == 0, result.stderr
        return result.stderr

    assert "afresh" not in messages("COUNT=2")
    assert make(*study, "EVERY=2d", "COUNT=2", "fields") == []
    assert "Kept 2 of" in messages("COUNT=3")
    assert "Kept 3 of" in messages("UNTIL=2020-01-22")
    first_order = load(make)
    assert first_order.sizes["time"] == 4

    assert "Starting the series afresh" in messages("COUNT=4", "ORDER=2")
    assert (load(make).ltve_l2 > first_order.ltve_l2).any()
    assert "Starting the series afresh" in messages("COUNT=2", "ORDER=2")
    with netCDF4.Dataset(tmp_path / "ocean.nc", "a") as currents:
        currents["u"][3] *= 2
    assert "Starting the series afresh" in messages("COUNT=2", "ORDER=2")
    assert load(make).sizes["time"] == 2

    assert "afresh" not in make.refuses(*study, "EVERY=2d", "COUNT=999", "ORDER=2", "fields")
    assert "Kept 2 of" in messages("COUNT=3", "ORDER=2")


def test_a_stopped_restart_costs_no_finished_window(make, study):
    series = (*study, "EVERY=2d", "fields")
    make(*series, "COUNT=2")
    endless = make.command(*series, "COUNT=2", "SPACING=1/8", "STEP=1s", "THREADS=1")
    options = {"env": clean_environment(), "stderr": subprocess.PIPE, "start_new_session": True}
    with subprocess.Popen(endless, **options) as process:
        assert any(line.startswith(b"Computing") for line in process.stderr)
        os.killpg(process.pid, signal.SIGKILL)
    assert make(*series, "COUNT=2") == []
    assert "Kept 2 of" in make.attempt(*series, "COUNT=3").stderr
