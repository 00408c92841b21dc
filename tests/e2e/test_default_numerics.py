"""The method and precision that are chosen without --step, and reading only where particles go."""

import numpy as np
import pytest
from study_support import LAND, Currents, attributes, island, read


def numerics(path):
    found = attributes(path)
    return found["method"], found["precision"]


@pytest.mark.parametrize(
    "options, expected",
    [
        ((), ("adams", "single")),
        (("--step", "6h"), ("rk4", "double")),
        (("--spacing", "1/256"), ("rk4", "double")),
    ],
)
def test_the_choice_is_recorded(ltve, tmp_path, options, expected):
    source = island().write(tmp_path / "in.nc")
    case = (source, "--region", "15,15.5,0,0.5", "--duration", "1d", "--samples", 3, *options)
    ltve("run", *case, "-o", "out.nc")
    assert numerics(tmp_path / "out.nc") == expected


def test_neither_tiles_nor_threads_change_a_value(ltve, tmp_path):
    """Seeds by the island are stepped again, in company that depends on the tile."""
    source = island().write(tmp_path / "in.nc")
    case = ("integrate", source, "--duration", "20d", "--samples", 3, "--spacing", "1/4")
    ltve(*case, "--region", "12,28,-3,8", "-o", "all.nc", "--threads", 3)
    ltve(*case, "--region", "12,28,-3,2.5", "-o", "south.nc", "--threads", 1)
    whole, part = read(tmp_path / "all.nc"), read(tmp_path / "south.nc")
    for name in ("lon", "lat", "status"):
        np.testing.assert_array_equal(part[name], whole[name][: len(part[name])])


@pytest.mark.parametrize(
    "mesh, samples, order",
    [
        (("--spacing", "1/8"), 9, 1),
        (("--spacing", "1/3"), 4, 2),
        (("--spacing", "1/3"), 2, 3),
        (("--region", "0,358,-4,8", "--spacing", 2), 7, 3),
        (("--region", "0,355,-4,8", "--spacing", 5), 10, 2),
    ],
)
def test_a_few_samples_at_a_time_give_what_whole_trajectories_do(
    ltve, tmp_path, mesh, samples, order
):
    """Fréchet needs whole trajectories, and the other fields do not."""

    def eddies(day, y, x):
        return np.sin(np.radians(40 * y) + day / 4), np.cos(np.radians(30 * x))

    globe = Currents(eddies, x=np.arange(360.0)).with_land(354, 359, 0, 3)
    source = (globe if "--region" in mesh else island()).write(tmp_path / "in.nc")
    case = ("run", source, *mesh, "--duration", "8d", "--samples", samples, "--order", order)
    fields = "ftle,ltve_l2,stretch_angle,endpoint,exit_time"
    ltve(*case, "--fields", fields, "-o", "parts.nc", "--threads", 3)
    ltve(*case, "--fields", fields + ",ltve_frechet", "-o", "whole.nc", "--threads", 1)
    parts, whole = read(tmp_path / "parts.nc"), read(tmp_path / "whole.nc")
    assert (parts["status"] & LAND).any() and np.nanstd(parts["ltve_l2"]) > 0
    for name in parts:
        np.testing.assert_array_equal(parts[name], whole[name], name)


def test_strain_beyond_the_stability_of_adams_is_followed(ltve, tmp_path):
    """A sink in one spot barely moves the typical speed, and has a strain of 0.7 to a step."""

    def sink(day, y, x):
        near = np.exp(-((x - 20) ** 2 + (y - 2) ** 2))
        return -2 * (x - 20) * near + 0.001, -2 * (y - 2) * near

    source = Currents(sink).write(tmp_path / "in.nc")
    case = ("integrate", source, "--region", "19,21,1,3", "--duration", "20d", "--samples", 2)
    ltve(*case, "-o", "default.nc")
    ltve(*case, "--step", "30min", "-o", "fine.nc")
    assert numerics(tmp_path / "default.nc") == ("adams", "single")
    default, fine = read(tmp_path / "default.nc"), read(tmp_path / "fine.nc")
    for name in ("lon", "lat"):
        assert np.abs(default[name] - fine[name]).max() < 2e-3


def test_particles_that_outrun_the_first_read_find_their_velocity(ltve, tmp_path):
    """They cross the seam and some 90 degrees of a grid too large to be read whole."""

    def jet(day, y, x):
        ripple = np.sin(np.radians(20 * x)) * np.cos(np.radians(9 * y))
        return 6 + ripple, 0.1 * np.cos(day + np.radians(x))

    grid = {"x": np.arange(0, 360, 1 / 4), "y": np.arange(-12, 12, 1 / 4), "days": [0, 10, 20]}
    source = Currents(jet, **grid).with_land(30, 31, 0.5, 1).write(tmp_path / "in.nc")
    case = ("integrate", source, "--duration", "20d", "--spacing", 1, "--samples", 3)
    ltve(*case, "--step", "2h", "--region", "340,342,0,2", "-o", "few.nc")
    ltve(*case, "--step", "2h", "--region", "340,699,0,2", "-o", "all.nc")
    few, whole = read(tmp_path / "few.nc"), read(tmp_path / "all.nc")
    assert np.median(few["lon"][:, -1] - few["lon"][:, 0]) > 80
    assert few["status"].any() and not (few["status"] & LAND).any()
    for name in ("lon", "lat", "status"):
        corner = whole[name].reshape(3, 360, -1)[:, :3]
        np.testing.assert_array_equal(few[name].reshape(3, 3, -1), corner)
