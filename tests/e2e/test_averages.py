"""--average and --split, against the windows of a plain series."""

import os
import shutil
import signal
import subprocess

import netCDF4
import numpy as np
import pytest
import xarray as xr
from make_support import Make
from study_support import (
    LAND,
    LEFT_DOMAIN,
    NEIGHBOUR_LEFT_DOMAIN,
    Currents,
    assert_same_values,
    attributes,
    interrupt,
    read,
)
from test_mpi import on_ranks
from test_mpi import pytestmark as needs_mpi
from test_series import assert_equals_unbroken, parts, stop_series

# Starts from 2013-11-22 to 2014-03-07, three to a month.
SERIES = ["run", "in.nc", "--duration", "6d", "--samples", 3, "--every", "252h", "--spacing", 0.4]
SERIES += ["--start", "2013-11-22", "--region", "16,30,-5,10"]
WHOLE = [*SERIES, "--count", 11]
MONTHS = ["2013-11", "2013-12", "2014-01", "2014-02", "2014-03"]
BOUNDS = {
    "month": [*MONTHS, "2014-04"],
    "season": ["2013-09", "2013-12", "2014-03", "2014-06"],
    "year": ["2013", "2014", "2015"],
    "all": ["2013-11-22", "2014-03-17T12"],
}


def ocean(last_day=100):
    return Currents(days=range(-60, last_day, 4)).with_land(19, 21, 1, 3)


@pytest.fixture(autouse=True)
def currents(tmp_path):
    ocean().write(tmp_path / "in.nc")


def windows_by_period(path, period):
    with xr.open_dataset(path) as windows:
        edges = np.array(BOUNDS[period], "datetime64[ns]")
        which = np.searchsorted(edges, windows.time.values, "right") - 1
        return [windows.isel(time=which == index).load() for index in range(len(edges) - 1)]


@pytest.mark.filterwarnings("ignore::RuntimeWarning")  # seeds with no value at all
def test_statistics_equal_those_of_the_windows(ltve, tmp_path):
    ltve(*WHOLE, "-o", "windows.nc")
    for period, flagged in [
        ("month", []),
        ("season", ["--keep-flagged"]),
        ("year", []),
        ("all", []),
    ]:
        ltve(*WHOLE, "--average", period, *flagged)
        means = xr.load_dataset(tmp_path / "fields.nc")
        edges = np.array(BOUNDS[period], "datetime64[ns]")
        np.testing.assert_array_equal(means.time_bnds, np.stack([edges[:-1], edges[1:]], 1))
        np.testing.assert_array_equal(means.time, edges[:-1] + np.diff(edges) / 2)
        for index, group in enumerate(windows_by_period(tmp_path / "windows.nc", period)):
            found = means.isel(time=index)
            stopped = group.status & (LEFT_DOMAIN | NEIGHBOUR_LEFT_DOMAIN) != 0
            assert stopped.any() and (found.status & LAND).any()
            np.testing.assert_array_equal(found.status, np.bitwise_and.reduce(group.status.values))
            for name in ("ftle", "ltve_l2"):
                values = (group[name] if flagged else group[name].where(~stopped)).astype(float)
                np.testing.assert_allclose(found[name], values.mean("time"), 0, 1e-15)
                np.testing.assert_allclose(found[name + "_std"], values.std("time"), 0, 1e-15)
                np.testing.assert_array_equal(found[name + "_max"], values.max("time"))
                np.testing.assert_array_equal(found[name + "_count"], values.count("time"))
    assert len(set(means.ftle_count.values.flat)) > 3


def test_angles_and_longitudes_are_averaged_round_the_circle(ltve, tmp_path):
    command = [*WHOLE, "--fields", "stretch_angle,endpoint", "--count", 4]
    ltve(*command, "-o", "windows.nc")
    ltve(*command, "--average", "all", "--keep-flagged")
    windows, means = read(tmp_path / "windows.nc"), read(tmp_path / "fields.nc")
    for name, turn in [("stretch_angle", 180), ("end_lon", 360)]:
        vector = np.exp(2j * np.pi / turn * windows[name].astype(float)).mean(0)
        np.testing.assert_allclose(means[name][0], np.angle(vector) * turn / 2 / np.pi, 0, 1e-8)
        deviation = np.sqrt(np.abs(2 * np.log(np.abs(vector)))) * turn / 2 / np.pi
        np.testing.assert_allclose(means[name + "_std"][0], deviation, 0, 1e-5)
    assert np.nanmax(np.abs(means["stretch_angle"] - windows["stretch_angle"].mean(0))) > 80


def test_cdo_and_ridges_read_the_means(ltve, tmp_path):
    ltve(*WHOLE, "--average", "month", "--fields", "ftle")
    assert "lines of ftle" in ltve("ridges", "fields.nc", "--min-length", "100km").stderr
    if not shutil.which("cdo"):
        pytest.skip("needs CDO")
    subprocess.run(["cdo", "-s", "yearmean", "fields.nc", "years.nc"], cwd=tmp_path, check=True)
    edges = np.array([["2013-11", "2014-01"], ["2014-01", "2014-04"]], "datetime64[ns]")
    np.testing.assert_array_equal(xr.load_dataset(tmp_path / "years.nc").time_bnds, edges)


def test_a_model_calendar_has_its_own_months(ltve, tmp_path):
    ocean().write(tmp_path / "in.nc", calendar="360_day")
    ltve(*SERIES, "--count", 5, "--spacing", 4, "--average", "month")
    assert np.diff(read(tmp_path / "fields.nc")["time_bnds"]).tolist() == [[30]] * 3


@pytest.mark.parametrize("period", ["month", "all"])
def test_extending_gives_the_same_bits(ltve, tmp_path, period):
    command = [*SERIES, "--average", period, "--fields", "ftle,stretch_angle", "--deflate", 1]
    ltve(*command, "--count", 5)
    assert "Kept 5 of 11" in ltve(*command, "--count", 11, "--resume").stderr
    assert_equals_unbroken(ltve, *command, "--count", 11)
    for change, name in [
        ("--keep-flagged", "keep_flagged was 0"),
        ("--average=year", "average was"),
    ]:
        assert name in ltve.refuses(*command, "--count", 11, "--resume", change)


def test_newer_data_redoes_only_the_period_that_lacked_its_margin(ltve, tmp_path):
    ocean(last_day=48).write(tmp_path / "in.nc")
    ltve(*SERIES, "--average", "month")
    ocean().write(tmp_path / "in.nc")
    assert "Kept 7 of 11" in ltve(*WHOLE, "--average", "month", "--resume").stderr
    assert_equals_unbroken(ltve, *WHOLE, "--average", "month")


def windows_in(path):
    with netCDF4.Dataset("part", memory=path.read_bytes()) as part:
        return np.size(part.step)


def test_a_kill_costs_one_window_and_the_disk_holds_one_record(ltve, tmp_path):
    command = [*WHOLE, "--average", "all", "--resume"]
    stop_series(ltve, command, lambda: any(windows_in(path) >= 3 for path in parts(tmp_path)))
    (part,) = parts(tmp_path)
    kept = windows_in(part)
    assert f"Kept {kept} of 11" in ltve(*command).stderr
    assert_equals_unbroken(ltve, *command)


def test_settings_that_do_not_fit(ltve):
    gyre = ["run", "--flow", "double-gyre", "--every", 1, "--count", 2]
    for command, cause in [
        (["run", "in.nc", "--duration", "4d", "--average", "month"], "--average needs --every"),
        (["run", "in.nc", "--duration", "4d", "--split", "month"], "--split needs --every"),
        ([*WHOLE, "--keep-flagged"], "--keep-flagged needs --average"),
        ([*WHOLE, "--average", "season", "--split", "month"], "does not fit"),
        ([*WHOLE, "--average", "all", "--split", "year"], "does not fit"),
        ([*gyre, "--average", "year"], "--average year needs dates"),
    ]:
        assert cause in ltve.refuses(*command, status=2)


def assert_folder_equals(ltve, periods, *command):
    ltve(*command, "-o", "one.nc")
    names = [f"fields-{period}.nc" for period in periods]
    assert sorted(os.listdir(ltve.folder / "fields")) == names
    files = [read(ltve.folder / "fields" / name) for name in names]
    joined = {
        name: values if name in ("lon", "lat") else np.concatenate([file[name] for file in files])
        for name, values in files[0].items()
    }
    assert_same_values(joined, read(ltve.folder / "one.nc"))


def test_a_split_series_is_extended_without_touching_its_finished_files(ltve, tmp_path):
    command = [*SERIES, "--split", "month", "--resume"]
    folder = tmp_path / "fields"
    ltve(*command, "--count", 6)
    december = (folder / "fields-2013-12.nc").stat()
    (folder / "fields-2013-11.nc").unlink()
    assert "Kept 5 of 11" in ltve(*command, "--count", 11).stderr
    assert (folder / "fields-2013-12.nc").stat().st_mtime_ns == december.st_mtime_ns
    assert_folder_equals(ltve, MONTHS, *WHOLE)
    assert "asks for only 6" in ltve.refuses(*command, "--count", 6)
    shutil.copy(folder / "fields-2013-12.nc", folder / "fields-2014-01.nc")
    assert "holds the windows of fields/fields-2013-12" in ltve.refuses(*command, "--count", 11)


def test_a_split_series_is_replaced_only_when_the_new_one_is_whole(ltve, tmp_path):
    folder = tmp_path / "fields"
    ltve(*WHOLE, "--split", "month")
    (folder / "fields-2013-11.nc").chmod(0o600)
    other = [*SERIES, "--order", 2, "--count", 9]
    slow = [ltve.path, *other, "--split", "month", "--step", "10min", "-q", "--threads", 1]
    assert interrupt(slow, tmp_path, lambda: any(folder.glob("*/*-joined.nc")), signal.SIGKILL)
    assert "Kept 11 of 11" in ltve(*WHOLE, "--split", "month", "--resume").stderr
    ltve(*other, "--split", "month")
    assert_folder_equals(ltve, MONTHS[:4], *other)
    assert (folder / "fields-2013-11.nc").stat().st_mode & 0o777 == 0o600


def test_a_winter_is_in_the_file_of_its_january(ltve, tmp_path):
    ltve(*WHOLE, "--average", "season", "--split", "year")
    assert_folder_equals(ltve, ["2013", "2014"], *WHOLE, "--average", "season")
    assert len(attributes(tmp_path / "fields/fields-2014.nc")["step"]) == 10


def test_pipelines_average_and_split(tmp_path):
    make = Make(tmp_path)
    words = [f"INPUT={tmp_path}/in.nc", "DURATION=6d", "SAMPLES=3", "EVERY=20d", "COUNT=4"]
    folder = make.data / "custom"
    make(*words, "AVERAGE=year", "KEEP_FLAGGED=yes", "ridges")
    assert attributes(folder / "fields.nc")["keep_flagged"] == 1
    assert '"keep_flagged":false' in (folder / "ridges.geojson").read_text().replace(" ", "")
    make(*words, "SPLIT=year", "fields")
    assert sorted(os.listdir(folder / "fields")) == ["fields-2013.nc", "fields-2014.nc"]
    assert make.attempt("-q", *words, "SPLIT=year", "fields").returncode == 0
    for name in ("fields-2013.nc", "fields-2014.nc"):  # the second is also what a kill leaves
        (folder / "fields" / name).unlink()
        assert make(*words, "SPLIT=year", "fields") == ["run"]
    assert "the last stage is `fields`" in make.refuses(*words, "SPLIT=year", "ridges")
    (tmp_path / "stations.csv").write_text("name,lon,lat\nA,15,5\n")
    make(*words[:3], f"SEEDS={tmp_path}/stations.csv", "fields")
    assert read(folder / "fields.nc")["ftle"].shape == (1, 1)


@needs_mpi
def test_ranks_change_no_bit_of_means_or_split_files(ltve):
    on_ranks(ltve, 2, *SERIES, "--count", 3, "--average", "year")
    result = on_ranks(ltve, 3, *WHOLE, "--average", "year", "--resume")
    assert "Kept 3 of 11" in result.stderr
    assert_equals_unbroken(ltve, *WHOLE, "--average", "year")
    on_ranks(ltve, 3, *WHOLE, "--split", "month")
    assert_folder_equals(ltve, MONTHS, *WHOLE)


def test_exit_time_is_averaged_although_its_particles_stopped(ltve, tmp_path):
    run = [*SERIES, "--count", 3, "--fields", "exit_time"]
    ltve(*run, "-o", "windows.nc")
    ltve(*run, "--average", "all", "-o", "mean.nc")
    times, mean = read(tmp_path / "windows.nc")["exit_time"], read(tmp_path / "mean.nc")
    count = np.isfinite(times).sum(0)
    assert count.any()
    np.testing.assert_array_equal(mean["exit_time_count"][0], count)
    total = np.nan_to_num(mean["exit_time"][0]) * count
    np.testing.assert_allclose(total, np.nansum(times, 0), rtol=1e-6)
