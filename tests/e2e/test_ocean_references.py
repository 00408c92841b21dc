"""Real OSCAR currents, against the results of an independent implementation."""

from itertools import product

import numpy as np
import pytest
from conftest import SANITIZED
from study_support import attributes, fields_from, read, tracks_from


def assert_matches(found, expected, name):
    np.testing.assert_array_equal(np.isnan(found), np.isnan(expected), err_msg=name)
    assert np.mean(abs(found - expected)[np.isfinite(expected)] <= 1e-6) >= 0.999, name


# Under sanitizers one will do: each is slow there, and small tests cover every level.
CASES = list(product(["line_islands", "agulhas_backward"], ["scalar", "avx2", "avx512"]))


@pytest.mark.parametrize(("case", "level"), CASES[-1:] if SANITIZED else CASES)
def test_fields_and_end_positions(ltve, shared, case, level):
    path = shared / "reference" / f"{case}.nc"
    expected = read(path)
    source, *options = attributes(path)["arguments"].split()
    arguments, env = [shared / source, *options], {"LTVE_SIMD": level}

    names = ["ftle", "ltve_l2", "ltve_frechet", "ltve_hausdorff"]
    found = fields_from(ltve, *arguments, "--fields", ",".join(names), env=env)
    for name in ["lon", "lat", *names]:
        assert_matches(found[name], expected[name], name)

    lon, lat, _ = tracks_from(ltve, *arguments, env=env)
    water = np.isfinite(lon[..., -1])
    assert water[np.isfinite(expected["ltve_l2"])].all()
    assert_matches(lon[..., -1][water], expected["end_lon"][water], "end_lon")
    assert_matches(lat[..., -1][water], expected["end_lat"][water], "end_lat")
    for order in (2, 3):
        ltve("fields", "trajectories.nc", "--fields", "ltve_l2", "--order", order, env=env)
        name = f"ltve_l2_order{order}"
        assert_matches(read(ltve.folder / "fields.nc")["ltve_l2"][0], expected[name], name)


def test_refined_stages_agree_with_one_pass(ltve, shared):
    source = shared / "data/oscar-v1/oscar_2014_tropical_pacific.nc"
    window = ["--start", "2014-01-01", "--duration", "50d"]
    domain, seeds = ["--domain", "195,215,-6,8"], ["--spacing", "1/4", "--step", "6h"]
    streamed = fields_from(ltve, source, *window, *domain, *seeds)
    ltve("interpolate", source, *window, *domain, "--resolution", "1/12", "--interval", "6h")
    ltve("integrate", "velocity.nc", *window, *seeds)
    ltve("fields", "trajectories.nc")
    staged = read(ltve.folder / "fields.nc")
    for name in ("ftle", "ltve_l2"):
        agree = np.isclose(staged[name][0], streamed[name], rtol=0, atol=1e-4, equal_nan=True)
        assert agree.mean() >= 0.99
