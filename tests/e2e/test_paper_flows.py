"""The paper's analytic flows against closed forms and an independent implementation."""

import numpy as np
import pytest
import xarray as xr

METRICS = ("ltve_l2", "ltve_frechet", "ltve_hausdorff")
ALL_FIELDS = ("--fields", ",".join(("ftle", *METRICS)))
SIMD_LEVELS = ("scalar", "avx2", "avx512")
NEIGHBOURS = {
    1: [(1, 0), (0, 1)],
    2: [(1, 0), (0, 1), (1, 1), (1, -1)],
    3: [(1, 0), (0, 1), (1, 1), (1, -1), (1, 2), (1, -2), (2, 1), (2, -1)],
}  # and their opposites


def run(ltve, *arguments, **options):
    ltve("run", *arguments, **options)
    return xr.load_dataset(ltve.folder / "fields.nc").isel(time=0)


def seeds(fields):
    return fields.x.values + 1j * fields.y.values[:, None]


def l2(a, b):
    return np.sqrt(np.mean(abs(a - b) ** 2, axis=-1))


def frechet(a, b):
    """The whole table of Eiter and Mannila, for every pair of curves at once."""
    gaps = np.moveaxis(abs(a[..., :, None] - b[..., None, :]), (-2, -1), (0, 1))
    cost = np.full((len(gaps) + 1, len(gaps) + 1, *gaps.shape[2:]), np.inf)
    cost[0, 0] = 0
    for i, j in np.ndindex(gaps.shape[:2]):
        before = np.minimum(np.minimum(cost[i, j], cost[i + 1, j]), cost[i, j + 1])
        cost[i + 1, j + 1] = np.maximum(gaps[i, j], before)
    return cost[-1, -1]


def hausdorff(a, b):
    gaps = abs(a[..., :, None] - b[..., None, :])
    return np.maximum(gaps.min(-1).max(-1), gaps.min(-2).max(-1))


def exact_ltve(start, moved, duration, distance, order=1, divisor=None):
    """`moved` holds displacements as x + iy, by row, column and sample."""
    largest = np.zeros(start.shape)
    for offset in NEIGHBOURS[order]:
        here = tuple(slice(max(-step, 0), -step if step > 0 else None) for step in offset)
        there = tuple(slice(max(step, 0), step if step < 0 else None) for step in offset)
        ratio = distance(moved[here], moved[there]) / (divisor or abs(start[here] - start[there]))
        for side in (here, there):
            largest[side] = np.maximum(largest[side], ratio)
    return np.log(largest) / duration


def wave_displacements(start, samples, duration):
    swing = 0.8 * np.cos(7 * np.angle(start)) * start
    return swing[..., None] * np.sin(8 * np.pi * np.linspace(0, duration, samples))


@pytest.mark.parametrize("level", SIMD_LEVELS)
def test_double_gyre_matches_the_reference(ltve, shared, level):
    reference = xr.load_dataset(shared / "reference" / "double_gyre.nc")
    arguments, env = reference.arguments.split(), {"LTVE_SIMD": level}
    fields = run(ltve, *arguments, *ALL_FIELDS, env=env)
    found = {name: fields[name] for name in ("ftle", *METRICS)}
    for order in (2, 3):
        found[f"ltve_l2_order{order}"] = run(ltve, *arguments, "--order", order, env=env).ltve_l2
    ltve("integrate", *arguments, env=env)
    ends = xr.load_dataset(ltve.folder / "trajectories.nc").isel(obs=-1)
    found.update(end_x=ends.x, end_y=ends.y)

    np.testing.assert_allclose(seeds(fields), seeds(reference), atol=1e-12)
    assert set(found) == set(reference.data_vars)
    for name, expected in reference.data_vars.items():
        actual = found[name].values.reshape(expected.shape)
        np.testing.assert_allclose(actual, expected, rtol=0, atol=1e-6, err_msg=name)


@pytest.mark.parametrize(
    ("flow", "region", "cells", "duration"),
    [
        ("circular", (-2, 2, -2, 2), (399, 399), 1),
        ("standing-wave", (-3, 3, -3, 3), (299, 299), 1),
        ("double-gyre", (0, 2, 0, 1), (498, 249), 15),
        ("artificial-ridge", (-6, 6, -6, 6), (599, 599), 5),
    ],
)
def test_defaults_are_the_papers(ltve, flow, region, cells, duration):
    mesh = run(ltve, "--flow", flow, "--duration", 1e-4, "--samples", 2)
    np.testing.assert_allclose(mesh.x, np.linspace(*region[:2], cells[0] + 1), atol=1e-12)
    np.testing.assert_allclose(mesh.y, np.linspace(*region[2:], cells[1] + 1), atol=1e-12)
    window = run(ltve, "--flow", flow, "--spacing", 1)
    assert list(window.time_bnds.values) == [0, duration]
    assert window.samples == 100
    assert window.status.values.any() == (flow == "artificial-ridge")


@pytest.mark.parametrize(("samples", "duration"), [(100, 1), (3, 0.125)])
def test_standing_wave_ltve_matches_the_closed_form(ltve, samples, duration):
    arguments = ("--spacing", "6/19", "--samples", samples, "--duration", duration, *ALL_FIELDS)
    runs = [
        run(ltve, "--flow", "standing-wave", *arguments, env={"LTVE_SIMD": level})
        for level in SIMD_LEVELS
    ]
    start = seeds(runs[0])
    moved = wave_displacements(start, samples, duration)
    for name, distance in zip(METRICS, (l2, frechet, hausdorff)):
        expected = exact_ltve(start, moved, duration, distance)
        for fields in runs:
            np.testing.assert_allclose(fields[name], expected, rtol=2e-7, atol=1e-7, err_msg=name)


@pytest.mark.parametrize("window", [(), ("--samples", 3, "--duration", 0.125)])
def test_standing_wave_ftle_vanishes_at_the_default_step(ltve, window):
    """The flow is the same at every radius, so the paper's mesh round the origin stands for all."""
    region = ",".join([repr(side * 6 / 299 * 29.5) for side in (-1, 1)] * 2)
    fields = run(ltve, "--flow", "standing-wave", "--region", region, *window)
    assert fields.ftle.shape == (60, 60)
    assert np.all(abs(fields.ftle.values) < 1e-6)
    assert fields.ltve_l2.median() > 0.5


def test_circular_flow_has_fill_values_exactly_where_all_is_still(ltve):
    fields = run(ltve, "--flow", "circular", "--spacing", "4/99", *ALL_FIELDS)
    ring = np.pad(abs(abs(seeds(fields)) - 1) <= 0.1, 1)
    cross = [ring[1:-1, 1:-1], ring[2:, 1:-1], ring[:-2, 1:-1], ring[1:-1, 2:], ring[1:-1, :-2]]
    still, turning = ~np.any(cross, axis=0), np.all(cross, axis=0)
    assert still[50, 50] and still[0, 0] and turning.any()
    stored = xr.load_dataset(ltve.folder / "fields.nc", mask_and_scale=False).isel(time=0)
    chords = 2 * np.sin(np.linspace(0, 1, 100) / 2)  # how far a unit vector moves as it turns
    for name, variation in zip(METRICS, (l2(chords, 0), chords[-1], chords[-1])):
        assert np.isfinite(stored[name]).all()
        np.testing.assert_array_equal(stored[name] == stored[name].attrs["_FillValue"], still)
        np.testing.assert_allclose(fields[name].values[turning], np.log(variation), atol=1e-6)
    assert np.all(abs(fields.ftle.values[still | turning]) < 1e-9)


@pytest.mark.parametrize("divisor", ["separation", "spacing"])
@pytest.mark.parametrize(
    ("flow", "spacing"),
    [
        ("circular", "4/39"),
        ("standing-wave", "6/19"),
        ("double-gyre", "1/29"),
        ("artificial-ridge", "12/39"),
    ],
)
def test_a_higher_order_is_never_lower(ltve, flow, spacing, divisor):
    arguments = ("--flow", flow, "--spacing", spacing, "--normalize", divisor, *ALL_FIELDS)
    runs = [run(ltve, *arguments, "--order", order) for order in (1, 2, 3)]
    for lower, higher in zip(runs, runs[1:]):
        np.testing.assert_array_equal(lower.ftle, higher.ftle)
        for name in METRICS:
            rise = higher[name].fillna(-1e30) - lower[name].fillna(-1e30)
            assert rise.min() >= 0 and rise.max() > 0, name


@pytest.mark.parametrize("order", [1, 2, 3])
@pytest.mark.parametrize(("normalize", "divisor"), [("separation", None), ("spacing", 6 / 19)])
def test_each_order_and_divisor_matches_the_closed_form(ltve, order, normalize, divisor):
    window = ("--spacing", "6/19", "--samples", 9, "--duration", 0.25)
    choices = ("--order", order, "--normalize", normalize, *ALL_FIELDS)
    fields = run(ltve, "--flow", "standing-wave", *window, *choices)
    assert fields.attrs["normalize"] == normalize
    start = seeds(fields)
    for name, distance in zip(METRICS, (l2, frechet, hausdorff)):
        moved = wave_displacements(start, 9, 0.25)
        expected = exact_ltve(start, moved, 0.25, distance, order, divisor)
        np.testing.assert_allclose(fields[name], expected, rtol=2e-7, atol=1e-7, err_msg=name)
