"""Which stages make runs, and what it leaves behind."""

import os
import resource
import shutil
import signal
import subprocess
import time

import netCDF4
import numpy as np
import pytest
import xarray as xr
from ltve import synthetic_ocean
from make_support import TINY, Make, clean_environment
from PIL import Image

ALL = ["interpolate", "integrate", "fields"]


@pytest.fixture(scope="module")
def ocean():
    return synthetic_ocean.netcdf_bytes()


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


def test_a_product_whose_record_was_never_written_is_not_trusted(make, study):
    make(*study, "fields")
    record = make.data / "demo/.stages/fields"
    earlier = record.read_bytes()
    make(*study, "ORDER=2", "fields")
    record.write_bytes(earlier)  # as if make was killed just after ltve finished
    assert make(*study, "fields") == ["fields"]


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
