"""The default step on coarse and fine real data, against a step eight times shorter."""

import numpy as np
import pytest
from study_support import LAND, LEFT_DOMAIN, attributes, read


@pytest.mark.parametrize(
    "folder, cell, options",
    [
        (
            "oscar-v1/oscar_2014_tropical_pacific.nc",
            1 / 3,
            "--region 180,230,-17,8 --spacing 1 --duration 50d",
        ),
        ("globcurrent", 1 / 4, "--spacing 1/2 --duration 25d"),
        ("hycom", 1 / 25, "--duration 8d"),
        ("hfradar", 0.054, "--spacing 0.1 --duration 12h"),
        ("era5", 1 / 4, "--spacing 1/2 --duration 1d"),
    ],
)
def test_end_points_are_far_within_a_cell(ltve, shared, tmp_path, folder, cell, options):
    case = ("integrate", shared / "data" / folder, *options.split(), "--samples", 2)
    ltve(*case, "-o", "default.nc")
    ltve(*case, "--step", f"{attributes(tmp_path / 'default.nc')['step'] / 8}s", "-o", "fine.nc")
    default, fine = read(tmp_path / "default.nc"), read(tmp_path / "fine.nc")
    free = (default["status"] | fine["status"]) & (LAND | LEFT_DOMAIN) == 0
    apart = np.hypot(*((default[name] - fine[name])[free, -1] for name in ("lon", "lat"))) / cell
    assert free.sum() > 100
    assert np.median(apart) < 2e-4
    assert np.percentile(apart, 99) < 0.05
