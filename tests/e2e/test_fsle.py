"""The finite-size Lyapunov exponent."""

import numpy as np
import plain_method as plain
import pytest
from study_support import DAY, Currents, assert_close, fields_from, island, read, tracks_from

SEEDS = ["--region", "-3,3,-3,3", "--spacing", 1, "--samples", 8, "--step", "2h"]


@pytest.fixture
def saddle(tmp_path):
    """It stretches along x at 0.3 a day, and going backward along y at 0.2."""

    def velocity(day, y, x):
        return 0.3 * x * 1000 / DAY, -0.2 * y * 1000 / DAY

    nodes = np.arange(-400, 401, 100)
    return Currents(velocity, nodes, nodes, plane=True).write(tmp_path / "saddle.nc")


@pytest.mark.parametrize(("duration", "rate"), [("14d", 0.3), ("-14d", 0.2)])
@pytest.mark.parametrize(
    "target", [[], ["--fsle-ratio", 1.1], ["--fsle-distance", "6km"], ["--fsle-distance", "2500m"]]
)
def test_saddle_gives_its_strain_rate(ltve, saddle, duration, rate, target):
    found = fields_from(ltve, saddle, *SEEDS, "--duration", duration, "--fields", "fsle", *target)
    assert_close(found["fsle"], rate, 1e-7)


@pytest.mark.parametrize("target", [["--fsle-ratio", 67], ["--fsle-distance", "67km"]])
def test_zero_where_the_distance_is_never_reached(ltve, saddle, target):
    assert np.exp(0.3 * 14) < 67
    found = fields_from(ltve, saddle, *SEEDS, "--duration", "14d", "--fields", "fsle", *target)
    assert (found["fsle"] == 0).all()


@pytest.mark.parametrize(
    ("days", "level", "option", "target"),
    [
        (12, "avx512", ["--fsle-ratio", 3], {"ratio": 3}),
        (-12, "avx2", ["--fsle-ratio", 3], {"ratio": 3}),
        (12, "scalar", ["--fsle-distance", "90km"], {"distance": 90e3}),
        (-12, "avx512", ["--fsle-distance", "90km"], {"distance": 90e3}),
    ],
)
def test_equals_numpy_on_stored_trajectories(ltve, tmp_path, days, level, option, target):
    source = island().write(tmp_path / "in.nc")
    seeds = ["--region", "16,24,-1,5", "--spacing", 0.3, "--samples", 20]
    lon, lat, _ = tracks_from(ltve, source, *seeds, "--duration", f"{days}d")
    fields = ["--fields", "ltve_l2,fsle", "--order", 3, *option]  # FSLE keeps to four neighbours
    ltve("fields", "trajectories.nc", *fields, env={"LTVE_SIMD": level})
    expected = plain.fsle(plain.earth_centred(lon, lat), 12, **target)
    assert_close(read(tmp_path / "fields.nc")["fsle"][0], expected, 1e-7)
    assert (expected == 0).any() and (expected > 0).any() and np.isnan(expected).any()


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ("--fields fsle --fsle-ratio 1", "--fsle-ratio must be above 1"),
        ("--fields fsle --fsle-distance 900m", "above the distance between seeds, 1 km"),
        ("--fields fsle --fsle-distance 60", "needs a unit"),
        ("--fields fsle --fsle-distance 60km --fsle-ratio 3", "not both"),
        ("--fsle-ratio 3", "unless --fields includes fsle"),
    ],
)
def test_refusals(ltve, saddle, options, cause):
    arguments = [saddle, *SEEDS, "--duration", "5d", *options.split()]
    assert cause in ltve.refuses("run", *arguments, status=2)
