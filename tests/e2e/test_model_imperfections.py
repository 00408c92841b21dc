"""Masks, flags and valid ranges are judged on a model's grid as on any other."""

import model_files as m
import numpy as np
from test_models import GRID, ISLAND, SEEDS, changed, field, info, refusal


def test_the_advice_on_an_inverted_mask_is_the_other_value(ltve):
    data = m.plain(ISLAND)["model.nc"]
    sea = data.u[0].notnull().astype("i1")
    data["m"] = (sea.dims, sea.values, {"standard_name": "land_binary_mask"})
    assert "--mask m=0" in refusal(ltve, {"model.nc": data})


def test_flagged_land_is_no_failed_vector(ltve):
    data = m.plain(ISLAND)["model.nc"]
    land = data.u.isnull()
    data["m"] = (land.dims[1:], land.values[0].astype("i1"), {"standard_name": "land_binary_mask"})
    flags = {"flag_values": [1, 4], "flag_meanings": "pass fail"}
    data["qc"] = (land.dims, np.where(land, 4, 1).astype("i1"), flags)
    for name in "uv":
        data[name] = data[name].fillna(0).assign_attrs(ancillary_variables="qc")
    assert land.any() and "quality    0 of the" in info(ltve, {"model.nc": data})


def test_a_valid_range_is_judged_between_terrain_following_levels(ltve):
    files = m.roms(GRID, bed=lambda i, j: 100 + 4 * i + 2 * j)
    tight = changed(files, lambda data: data.assign(u=data.u.assign_attrs(valid_max=0.01)))
    assert "the valid range of u" in refusal(ltve, tight, "--depth", 50)


def holed(*places):
    data = m.plain(GRID, True, *places)["model.nc"]
    for name in "uv":
        data[name][1, 13:16, 15:18] = np.nan
    return {"model.nc": data}


def test_gaps_are_filled_and_flagged_on_a_curved_grid(ltve):
    expected, errors = field(ltve, m.plain(GRID)).ftle.values, {}
    for rule in ("zero", "fill"):
        found = field(ltve, holed(), "--gaps", rule)
        errors[rule] = abs(found.ftle.values - expected)
        assert found.status.values.flat[errors[rule].argmax()] == 32
    assert errors["fill"].max() < 0.2 * errors["zero"].max()


def test_gaps_on_a_staggered_grid_are_flagged_but_not_filled(ltve):
    faces = (0.5, 0), (0, 0.5)
    expected = field(ltve, m.plain(GRID, True, *faces), "--gaps", "fill").ftle.values
    found = field(ltve, holed(*faces))
    assert found.status.values.flat[abs(found.ftle.values - expected).argmax()] == 32
    message = ltve.refuses("run", ltve.folder / "in", *SEEDS, "--gaps", "fill")
    assert "--gaps fill cannot fill a staggered grid" in message
