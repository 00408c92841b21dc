"""Distances typed in km, m or degrees."""

import numpy as np
import pytest
from study_support import RADIUS, Currents, assert_same_values, attributes, fields_from, read

DEGREE = RADIUS * np.pi / 180e3  # km
SMALL = ["--region", "14,15,0,1", "--duration", "6d"]


def test_on_the_sphere(ltve, tmp_path):
    run = [Currents().write(tmp_path / "in.nc"), *SMALL, "--fields", "fsle"]
    plain = fields_from(ltve, *run, "--spacing", 0.1, "--fsle-distance", f"{0.15 * DEGREE}km")
    assert plain["fsle"].any()
    assert_same_values(
        fields_from(ltve, *run, "--spacing", "0.1deg", "--fsle-distance", "0.15°"), plain
    )
    ltve("ridges", "fields.nc", "--smooth", "0.1deg", "--min-length", "0.2 degrees", "-o", "r.json")
    found = fields_from(ltve, *run, "--spacing", 20, "km")
    np.testing.assert_allclose(np.diff([found["lon"], found["lat"]]), 20 / DEGREE)
    ltve("interpolate", "in.nc", "--resolution", "30000m", "--duration", "2d")
    assert attributes(tmp_path / "velocity.nc")["resolution"] == pytest.approx(30 / DEGREE)


def test_on_a_plane(ltve, tmp_path):
    run = [Currents(plane=True).write(tmp_path / "in.nc"), *SMALL]
    ltve("run", *run, "--spacing", "250m")
    assert np.diff(read(tmp_path / "fields.nc")["x"]).tolist() == [0.25] * 4
    assert "a plane has no degrees" in ltve.refuses("run", *run, "--spacing", "1deg", status=2)
    unitless = ltve.refuses("run", "--flow", "circular", "--spacing", "1km", status=2)
    assert "give a plain number" in unitless


def test_backward_is_answered_with_the_minus_sign(ltve):
    assert "--duration -30d" in ltve.refuses("run", "in.nc", "--backward", status=2)
