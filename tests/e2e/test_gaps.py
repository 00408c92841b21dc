"""Nodes that are missing in some frames only: flag 32 and --gaps fill."""

import netCDF4
import numpy as np
import plain_method as plain
import pytest
from study_support import (
    LAND,
    LEFT_DOMAIN,
    MET_GAP,
    Currents,
    assert_close,
    assert_same_values,
    attributes,
    fields_from,
    island,
    read,
    tracks_from,
)

WINDOW = ["--start", "2014-01-07", "--duration", "4d"]
SEEDS = ["--region", "16,24,-1,5", "--spacing", 0.25, "--samples", 5]
FILL, SLIP = ["--gaps", "fill"], ["--coast", "slip"]


def patchy(currents, share=0.15):
    currents.u[np.random.default_rng(1).random(currents.u.shape) < share] = np.nan
    return currents


def write_with_failures(currents, path, failed):
    currents.u[failed] = 3
    with netCDF4.Dataset(currents.write(path), "a") as file:
        flag = file.createVariable("qc", "i1", file["u"].dimensions)
        flag.setncatts({"flag_values": np.int8([1, 4]), "flag_meanings": "pass fail"})
        flag[:] = np.where(failed, 4, 1)
        file["u"].ancillary_variables = "qc"
    return path


def test_filling_restores_the_field(ltve, tmp_path):
    clean = island().write(tmp_path / "clean.nc")
    expected = fields_from(ltve, clean, *WINDOW, *SEEDS)
    assert_same_values(fields_from(ltve, clean, *WINDOW, *SEEDS, *FILL), expected)
    holed = patchy(island()).write(tmp_path / "holed.nc")
    failures = np.random.default_rng(2).random(island().u.shape) < 0.15
    failed = write_with_failures(island(), tmp_path / "qc.nc", failures & ~np.isnan(island().u))

    def error(*arguments):
        found = fields_from(ltve, *arguments, *WINDOW, *SEEDS)
        np.testing.assert_array_equal(found["status"] & LAND, expected["status"] & LAND)
        assert np.mean(found["status"] & MET_GAP != 0) > 0.8
        return np.nanmedian(abs(found["ftle"] - expected["ftle"]))

    assert error(holed) > 0.03
    assert error(holed, *FILL) < 0.001
    assert error(failed) < 0.001


@pytest.mark.parametrize("x", [np.arange(10, 30.1, 0.5), np.arange(0, 360, 4)])
def test_wide_and_enclosed_gaps_in_a_uniform_current(ltve, tmp_path, x):
    currents = Currents(lambda *_: (0.3, -0.2), x=x, days=range(3))
    currents.u[1, 2:, :30] = np.nan
    currents.u[:, 10:15, 34:39] = np.nan
    currents.u[0, 12, 36] = 0.3  # a lake
    ltve("interpolate", currents.write(tmp_path / "in.nc"), *FILL)
    found = read(tmp_path / "velocity.nc")
    water = found["land_mask"] == 0
    assert water.sum() == water.size - 24
    assert_close(found["u"], np.where(water, 0.3, 0) + 0 * currents.v, 1e-12)
    np.testing.assert_array_equal(found["gap_mask"], np.isnan(currents.u) & water)


def test_no_current_is_filled_through_land(ltve, tmp_path):
    currents = Currents(lambda day, y, x: (0, np.sign(x - 20) / 4), days=range(3))
    currents.with_land(20, 20, -90, 90).u[1, :, 21:24] = np.nan
    ltve("interpolate", currents.write(tmp_path / "in.nc"), *FILL)
    assert_close(read(tmp_path / "velocity.nc")["v"], currents.v, 1e-12)


def test_a_vector_that_always_fails_is_no_island(ltve, tmp_path):
    failed = np.zeros(island().u.shape, bool)
    failed[:, 12, 20] = True
    source = write_with_failures(Currents(), tmp_path / "in.nc", failed)
    assert set(np.unique(fields_from(ltve, source, *WINDOW, *SEEDS)["status"])) == {0, MET_GAP}
    assert "1 of the 1271 vectors" in ltve("run", source, *WINDOW, "--steady").stderr


@pytest.mark.parametrize("rule", [[], FILL])
@pytest.mark.parametrize("step", ["1h", "4d"])
def test_the_flag_is_within_a_cell_and_at_that_time(ltve, tmp_path, rule, step):
    slow = Currents(lambda *_: (1 / 86.4, 0), np.arange(30), np.arange(9), range(9), plane=True)
    slow.u[2, 4, 15] = np.nan  # particles go a cell a day, and it counts from day 1 to day 3
    run = [slow.write(tmp_path / "in.nc"), "--duration", "4d", "--step", step, "--samples", 2]
    x, y, status = tracks_from(ltve, *run, *rule, "--spacing", 0.5, "--region", "5,20,1,7")
    start, beside = x[..., 0], abs(y[..., 0] - 4) < 1
    assert (status[beside & (start >= 12) & (start <= 14)] == MET_GAP).all()
    assert not status[~beside | (start < 11) | (start > 15)].any()
    ltve("fields", "trajectories.nc")
    met = status != 0
    around = [plain.neighbour(met, *way, absent=False) for way in plain.stencil(1)]
    expected = MET_GAP * (met | np.any(around, 0))
    np.testing.assert_array_equal(read(tmp_path / "fields.nc")["status"][0], expected)


@pytest.mark.parametrize(
    ("first", "second"), [([], []), (FILL, SLIP), (SLIP, FILL), (FILL + SLIP, SLIP), (SLIP, [])]
)
def test_staged_equals_streamed(ltve, tmp_path, first, second):
    failed = np.random.default_rng(3).random(island().u.shape) < 0.005
    source = write_with_failures(patchy(island(), 0.005), tmp_path / "in.nc", failed)
    domain = ["--domain", "14,26,-3,7"]
    streamed = fields_from(ltve, source, *domain, *WINDOW, *SEEDS, *first, *second)
    assert 0.05 < np.mean(streamed["status"] & MET_GAP != 0) < 0.95
    ltve("interpolate", source, *domain, *WINDOW, *first)
    ltve("integrate", "velocity.nc", *WINDOW, *SEEDS, *second)
    ltve("fields", "trajectories.nc", "-o", "staged.nc")
    assert_same_values(read(tmp_path / "staged.nc"), read(tmp_path / "fields.nc"))
    for name in ("gaps", "coast"):
        assert attributes(tmp_path / "staged.nc")[name] == attributes(tmp_path / "fields.nc")[name]


def test_refined_velocity_keeps_its_rules_and_flags(ltve, tmp_path):
    source = patchy(island(), 0.01).write(tmp_path / "in.nc")
    streamed = fields_from(ltve, source, *WINDOW, *SEEDS, *FILL)
    ltve("interpolate", source, *WINDOW, *FILL, "--resolution", "1/6", "--interval", "12h")
    staged = fields_from(ltve, "velocity.nc", *WINDOW, *SEEDS)
    assert np.nanmedian(abs(staged["ftle"] - streamed["ftle"])) < 1e-4
    assert np.mean((staged["status"] ^ streamed["status"]) & MET_GAP != 0) < 0.05
    for option in (["--gaps", "zero"], SLIP):
        message = ltve.refuses("run", "velocity.nc", *WINDOW, *option)
        assert f"refined by another rule than {' '.join(option)}" in message


def test_each_window_of_a_series_has_its_own_land(ltve, tmp_path):
    currents = Currents()
    currents.u[:8, 10:13, 18:21] = np.nan
    run = [currents.write(tmp_path / "in.nc"), "--duration", "2d", *SEEDS, *FILL]
    series = ["run", *run, "--every", "8d", "--resume", "-o", "series.nc"]
    ltve(*series, "--count", 2)
    assert "Kept 2 of 3" in ltve(*series, "--count", 3).stderr
    found = read(tmp_path / "series.nc")
    assert (found["status"] & LAND).any(axis=(1, 2)).tolist() == [True, False, False]
    single = fields_from(ltve, *run, "--start", "2014-01-09")
    np.testing.assert_array_equal(found["ftle"][1], single["ftle"])


@pytest.mark.parametrize(("name", "rule"), [("radar_dropouts", FILL), ("radar_failed_qc", [])])
def test_imperfect_radar(ltve, shared, name, rule):
    run = ["--region", "12,14,36.5,38.5", "--spacing", 0.125, "--duration", "4d", "--step", "1h"]
    found = fields_from(ltve, shared / f"data/imperfect/{name}.nc", *run, *rule)
    assert found["ftle"][4, 4] == pytest.approx(0.1791, abs=0.002)


def test_a_stopped_particle_meets_no_later_gap(ltve, tmp_path):
    currents = Currents(lambda *_: (1, 0))
    currents.u[5, :, -1] = np.nan  # at the eastern edge, from day 8 to day 12
    source = currents.write(tmp_path / "in.nc")
    seeds = ["--region", "19.5,29.5,0,2", "--spacing", 2, "--samples", 3, "--duration", "16d"]
    _, _, status = tracks_from(ltve, source, *seeds)
    assert (status[:, 1] == LEFT_DOMAIN | MET_GAP).all()
    assert (status[:, -2:] == LEFT_DOMAIN).all()
