"""Jobs that must be refused by cause, in one line, under a cap on memory and time."""

import os

import netCDF4
import numpy as np
import pytest
from conftest import SANITIZED
from study_support import Currents, island


@pytest.fixture(autouse=True)
def source(tmp_path):
    return island().write(tmp_path / "in.nc")


@pytest.mark.parametrize(
    ("command", "status", "cause"),
    [
        ("run --region 40,50,0,5", 1, "--region 40,50,0,5 reaches outside the data's domain, 10,"),
        ("run --region 15,20,0,11", 1, "outside the data's domain, 10,30,-5,10"),
        ("integrate --region 15,20,0,5 --domain 16,25,0,5", 1, "domain, 16,25,0,5"),
        ("interpolate --domain 100,120,0,5", 1, "outside the data, which covers 10,30,-5,10"),
        ("run --region 19,21,1,3", 1, "--region is wholly on land"),
        ("run --region 19,21,1,3 --every 1d", 1, "--region is wholly on land"),
        ("interpolate --domain 19,21,1,3", 1, "wholly on land"),
        ("run --region 15,20,5,0", 2, "south below north"),
        ("run --region 0,5,100,120", 2, "the order is W,E,S,N"),
        ("run --spacing 0", 2, "--spacing must be above zero"),
        ("run --spacing 30", 2, "at least 2 x 2"),
        ("run --samples 1", 2, "--samples must be at least 2"),
        ("run --step -1h", 2, "--step must be above zero"),
        ("run --step 1", 2, "--step needs a unit"),
        ("run --duration 0d", 2, "--duration must not be zero"),
        ("run --order 4", 2, "--order must be 1, 2 or 3"),
        ("run --deflate 10", 2, "--deflate must be from 0 to 9"),
        ("run --flow circular", 2, "either input files or --flow"),
        ("interpolate --resolution -1", 2, "--resolution must be above zero"),
        ("interpolate --interval 1h --steady", 2, "cannot go with --steady"),
        ("run --count 3", 2, "need --every"),
        ("run --every -1d", 2, "--every must be above zero"),
        ("run --every 1d --count 3 --until 2014-01-05", 2, "not both"),
        ("run --every 1d --until 2013-01-01", 2, "--until is before the start"),
        ("run --every 1d --count 30", 1, "window 20 of 30: the window 2014-01-20 to 2014-01-24"),
        ("run --spacing 1e-4", 1, "200001 x 150001 seeds, past the limit of 2e+09"),
        ("run --spacing 1e-300", 1, "seeds, past the limit"),
        ("run --samples 100001", 1, "--samples 100001 is past the limit of 100000"),
        ("run --samples 1e15", 1, "past the limit of 100000"),
        ("run --step 0.01s", 1, "3.46e+07 steps, past the limit of 1e+07"),
        ("run --steady --duration 1e15d", 1, "steps, past the limit"),
        ("run --threads 5000", 2, "--threads 5000 is past the limit"),
        ("run --every 0.1s", 1, "windows, past the limit of 1e+06"),
        ("interpolate --resolution 1e-4", 1, "nodes, past the limit of 1e+09"),
        ("interpolate --interval 0.1s", 1, "frames, past the limit of 1e+06"),
        ("integrate --spacing 0.0005 --samples 100000", 1, "needs 1.92 PB of disk space"),
        ("run --spacing 0.0005 --every 10s", 1, "PB of disk space"),
        ("interpolate --resolution 0.01 --interval 1s --threads 1", 1, "TB of disk space"),
        (
            "run --samples 100000 --spacing 0.01 --threads 1000 --fields ltve_frechet",
            1,
            "GB of memory, but the limit",
        ),
        ("interpolate --resolution 0.001 --threads 1000", 1, "TB of memory, but the limit"),
        ("run -o in.nc", 2, "one of the inputs"),
        ("run -o new/../in.nc", 1, "cannot make folder ./new: No such file"),
        ("run -o a\\b.nc", 2, "no backslash"),
        ("run -o .", 1, "it is a folder"),
        ("run -o in.nc/fields.nc", 1, "Not a directory"),
    ],
)
def test_cause_is_named(ltve, tmp_path, command, status, cause):
    name, *options = command.split()
    assert cause in ltve.refuses(name, "in.nc", "--duration", "4d", *options, status=status)
    assert os.listdir(tmp_path) == ["in.nc"]


def test_duration_is_required(ltve):
    assert "--duration is required" in ltve.refuses("run", "in.nc", status=2)


@pytest.mark.skipif(SANITIZED, reason="there is no cap on memory under the sanitizer")
def test_threads_whose_stacks_do_not_fit(ltve, tmp_path):
    message = ltve.refuses("run", "in.nc", "--duration", "4d", "--spacing", 0.01, "--threads", 1000)
    assert "of 1000 threads" in message and "take fewer --threads" in message
    assert os.listdir(tmp_path) == ["in.nc"]


@pytest.mark.skipif(SANITIZED, reason="there is no cap on memory under the sanitizer")
def test_a_window_too_large_for_memory(ltve, tmp_path):
    with netCDF4.Dataset(tmp_path / "vast.nc", "w") as file:  # with no values, so it is small
        axes = {"time": "days since 2014-01-01", "lat": "degrees_north", "lon": "degrees_east"}
        for (name, units), count in zip(axes.items(), (60, 3000, 3000)):
            file.createDimension(name, count)
            file.createVariable(name, "f8", (name,))[:] = np.linspace(0, 59, count)
            file[name].units = units
        for name in "uv":
            file.createVariable(name, "f4", tuple(axes), chunksizes=(1, 100, 100)).units = "m/s"
    message = ltve.refuses("run", "vast.nc", "--duration", "50d", "--spacing", 1, "--threads", 1)
    assert "GB of memory, but the limit is 2.15 GB; choose a smaller --domain" in message


@pytest.mark.parametrize("command", ["interpolate", "integrate", "run"])
def test_an_input_under_another_name_is_not_overwritten(ltve, tmp_path, source, command):
    before = source.read_bytes()
    (tmp_path / "link.nc").symlink_to("in.nc")
    folder = Currents().write_each(tmp_path / "raw")
    for inputs, output in (
        ("in.nc", "link.nc"),
        ("link.nc", "raw/../in.nc"),
        ("raw", folder / "frame00011.nc"),
    ):
        message = ltve.refuses(command, inputs, "--duration", "2d", "-o", output, status=2)
        assert "one of the inputs" in message
    assert source.read_bytes() == before


def blank_a_row(file):
    file["lon"][100:141] = np.ma.masked


@pytest.mark.parametrize(
    ("damage", "cause"),
    [
        (lambda file: file.delncattr("ltve_complete"), "incomplete"),
        (blank_a_row, "incomplete"),
        (lambda file: file.setncattr("seed_rows", 30), "incomplete"),
        (lambda file: file.delncattr("spacing"), "incomplete"),
        (lambda file: file.renameVariable("status", "other"), "incomplete"),
        (lambda file: file.setncattr("ltve_format_version", 99), "format version 99, newer"),
    ],
)
def test_a_damaged_or_newer_store(ltve, tmp_path, damage, cause):
    ltve("integrate", "in.nc", "--duration", "2d", "--samples", 3)
    with netCDF4.Dataset(tmp_path / "trajectories.nc", "a") as file:
        damage(file)
    (tmp_path / "fields.nc").write_text("earlier")
    message = ltve.refuses("fields", "trajectories.nc")
    assert "trajectories.nc" in message and cause in message
    assert (tmp_path / "fields.nc").read_text() == "earlier"


def test_files_of_the_wrong_kind(ltve, tmp_path):
    ltve("interpolate", "in.nc")
    ltve("integrate", "velocity.nc", "--duration", "2d", "--samples", 3)
    assert "holds velocity, not trajectories" in ltve.refuses("fields", "velocity.nc")
    message = ltve.refuses("fields", "trajectories.nc", "-o", "./trajectories.nc", status=2)
    assert "one of the inputs" in message
    store = tmp_path / "trajectories.nc"
    os.truncate(store, store.stat().st_size // 2)
    assert "truncated" in ltve.refuses("fields", "trajectories.nc")
    with netCDF4.Dataset(tmp_path / "velocity.nc", "a") as file:
        file.ltve_format_version = 99
    assert "format version 99" in ltve.refuses("run", "velocity.nc", "--duration", "2d")
