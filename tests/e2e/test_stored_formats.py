"""Files of format version 1, as first released. Never write them again: later code must read them.

They hold a saddle on a plane in km, which stretches by 0.1 a day.
"""

import json
import shutil
from pathlib import Path

import numpy as np
from study_support import read

STORED = Path(__file__).parent / "format-1"
SEEDS = ["--region", "-2,2,-2,2", "--spacing", 1, "--duration", "2d", "--samples", 5]


def assert_is_the_saddle(path, windows):
    np.testing.assert_allclose(read(path)["ftle"], np.full((windows, 5, 5), 0.1), atol=1e-7)


def test_velocity(ltve, tmp_path):
    ltve("run", STORED / "velocity.nc", *SEEDS)
    assert_is_the_saddle(tmp_path / "fields.nc", 1)


def test_trajectories(ltve, tmp_path):
    ltve("fields", STORED / "trajectories.nc")
    assert_is_the_saddle(tmp_path / "fields.nc", 1)


def test_a_series_can_be_extended(ltve, tmp_path):
    shutil.copy(STORED / "series.nc", tmp_path / "fields.nc")
    result = ltve("run", STORED / "velocity.nc", *SEEDS, "--every", "1d", "--count", 3, "--resume")
    assert "Kept 2 of 3" in result.stderr
    assert_is_the_saddle(tmp_path / "fields.nc", 3)


def test_an_even_field_has_no_ridges(ltve, tmp_path):
    ltve("ridges", STORED / "series.nc")
    assert json.loads((tmp_path / "ridges.geojson").read_text())["features"] == []
