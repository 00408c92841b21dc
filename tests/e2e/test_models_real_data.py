"""Real models' files: what is judged of each, and checks that their own redundancy allows."""

import numpy as np
import pytest
import xarray as xr

READ = {
    "models/roms/ROMS3D_00.nc": ["ROMS, on an Arakawa C", "s_rho 19", "land       21.4%"],
    "models/roms/nordic4km_no_ts.nc": ["zero or missing", "model's convention", "land       18.4%"],
    "models/roms/croco_benguela": ["far below the surface", "no epoch", "land       25.4%"],
    "models/nemo/northsea_orca025": ["glamt and gphit in coordinates.nc", "uo lies 0.5, 0"],
    "models/nemo/gyre_5.0": ["uoce, voce", "tmask", "land       14.8%"],
    "models/pop/t.x1_SAMOC_flux.169000.nc": ["POP, on an Arakawa B", "k 0", "0.551 m/s"],
    "models/projected/norkyst800_subset_16Nov2015.nc": ["polar_stereographic", "follow the grid"],
    "models/projected/norkyst_v2_zlevels_w.nc": ["u_eastward", "point east and north"],
    "unsupported/Arctic20_1to5Feb_2016.nc": ["follow the grid", "land       7.8%"],
    "unsupported/Nordic_subset.nc": ["mask_rho", "land       28.4%"],
}
REFUSED = {
    "models/mitgcm": "one tile of a MITgcm run",
    "models/mom/test_mom6.nc": "found no northward velocity",
    "unstructured/demo_hindcast_schisim3D_00.nc": "unstructured grid",
    "unstructured/tri_grid_example-FVCOM.nc": "unstructured grid",
}


@pytest.mark.parametrize("name", READ)
def test_what_is_understood(ltve, shared, name):
    shown = ltve("info", shared / "data" / name).stdout
    for words in READ[name]:
        assert words in shown


@pytest.mark.parametrize("name", REFUSED)
def test_what_is_refused(ltve, shared, name):
    assert REFUSED[name] in ltve.refuses("info", shared / "data" / name)


def test_turned_components_agree_with_the_files_own_east_and_north(ltve, shared):
    path = shared / "data/models/projected/norkyst_v2_zlevels_w.nc"
    along = ["--u", "u", "--v", "v"]
    assert "its location is edge1" in ltve("info", path, *along).stdout
    seeds = ["--region", "9.175,9.185,55.925,55.932", "--spacing", "0.001", "--duration", "20min"]
    ends = []
    for options in ([], [*along, "--staggering", "c-sw"]):
        ltve("run", path, *options, *seeds, "--fields", "endpoint", "-o", "out.nc")
        out = xr.load_dataset(ltve.folder / "out.nc")
        ends.append(111e3 * ((out.end_lon - out.lon) * 0.56 + 1j * (out.end_lat - out.lat)).values)
    assert np.abs(ends[1] - ends[0]).max() < 0.05 * np.abs(ends[0]).max()
