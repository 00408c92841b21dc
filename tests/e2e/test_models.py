"""One known flow in every model's layout gives one field, and what is in doubt is asked."""

import model_files as m
import numpy as np
import pytest
import xarray as xr
from conftest import Program

SEEDS = ["--region", "8.8,11.2,59.4,60.6", "--spacing", "0.1", "--duration", "3d", "--step", "3h"]
GRID, ISLAND = m.curved(), m.curved()
ISLAND.island = True


def field(ltve, files, *options):
    paths = m.save(files, ltve.folder / "in")
    ltve("run", *paths, *SEEDS, "--fields", "ftle", "--samples", 2, *options, "-o", "out.nc")
    return xr.load_dataset(ltve.folder / "out.nc").squeeze()


def info(ltve, files, *options):
    return ltve("info", *m.save(files, ltve.folder / "in"), *options).stdout


def refusal(ltve, files, *options):
    return ltve.refuses("info", *m.save(files, ltve.folder / "in"), *options)


def changed(files, change, only=None):
    return {name: change(data) if only in (None, name) else data for name, data in files.items()}


def scaled(share):
    return lambda *where: share * np.array(m.waves(*where))


@pytest.fixture(scope="module")
def truth(tmp_path_factory):
    """FTLE of the flow at the surface, and of half of it."""
    ltve = Program(tmp_path_factory.mktemp("truth"))
    return {share: field(ltve, m.rectilinear(scaled(share))).ftle.values for share in (1, 0.5)}


def assert_within_a_hundredth(found, expected):
    assert not found.status.values.any()
    assert abs(found.ftle.values - expected).max() < 0.01 * np.ptp(expected)


def corners_only(grid):
    lon, lat = grid.place(*grid.indices(0.5, 0.5))
    files = changed(m.nemo(grid, mesh=False), lambda data: data.drop_vars(["nav_lon", "nav_lat"]))
    return files | {"mesh.nc": xr.Dataset({"glamf": (("y", "x"), lon), "gphif": (("y", "x"), lat)})}


def roms_of_one_shape(grid):
    """As a subsetting service cuts it, with the positions of u and v lost."""
    data = m.roms(grid)["his.nc"]
    data = data.isel({name: slice(0, -1) for name in ("xi_rho", "xi_v", "eta_rho", "eta_u")})
    return {"his.nc": data.assign_coords({name: 0 * data[name] for name in ("lon_u", "lat_u")})}


def xmitgcm_on_axes(_):
    data = m.mitgcm(m.straight(), grid_file=False)["state.nc"].isel(Xp1=slice(-1), Yp1=slice(-1))
    return {"run.nc": data.rename(X="XC", Y="YC", Xp1="XG", Yp1="YG", T="time")}


LAYOUTS = {
    "plain": m.plain,
    "plain, east and north": lambda grid: m.plain(grid, along=False),
    "plain, staggered": lambda grid: m.plain(grid, u_at=(-0.5, 0), v_at=(0, 0.5)),
    "ROMS": m.roms,
    "ROMS of one shape": roms_of_one_shape,
    "ROMS on meridians": lambda _: m.roms(m.straight()),
    "CROCO": m.croco,
    "NEMO": m.nemo,
    "NEMO with no mesh": lambda grid: m.nemo(grid, mesh=False),
    "NEMO with corners only": corners_only,
    "MITgcm": m.mitgcm,
    "MITgcm on its axes": lambda _: m.mitgcm(m.straight(), grid_file=False),
    "xmitgcm": m.xmitgcm,
    "xmitgcm on its axes": xmitgcm_on_axes,
    "MOM5": m.mom5,
    "MOM6": m.mom6,
    "MOM6, symmetric": lambda grid: m.mom6(grid, symmetric=True),
    "POP": m.pop,
    "POP with no centres": lambda g: changed(m.pop(g), lambda d: d.drop_vars(["TLONG", "TLAT"])),
    "CMIP, C grid": m.cmip,
    "CMIP, B grid": lambda grid: m.cmip(grid, (0.5, 0.5), (0.5, 0.5)),
    **{f"SGRID, {p}": lambda g, p=p: m.sgrid(g, p) for p in ("none", "both", "low", "high")},
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_each_layout_gives_the_known_field(ltve, truth, layout):
    assert_within_a_hundredth(field(ltve, LAYOUTS[layout](GRID)), truth[1])


@pytest.mark.parametrize("seed", range(6))
def test_any_turn_mirror_staggering_and_order_give_one_field(ltve, truth, seed):
    random = np.random.default_rng(seed)
    base = m.curved(random.uniform(0, 360), random.uniform(-0.006, 0.006), 33, 33)
    grid = m.Grid(lambda i, j: base.place(i, 32 - j if seed % 2 else j), 33, 33)
    x, y = random.choice([-0.5, 0.5], 2)
    u_at, v_at = [((x, 0), (0, y)), ((x, y), (x, y)), ((0, 0), (0, 0))][seed % 3]
    files = m.plain(grid, u_at != v_at or random.random() < 0.5, u_at, v_at)
    order = random.permutation(list(files["model.nc"].dims))
    assert_within_a_hundredth(field(ltve, changed(files, lambda d: d.transpose(*order))), truth[1])


@pytest.mark.parametrize(
    "layout",
    ["ROMS", "CROCO", "NEMO", "NEMO with no mesh", "MITgcm", "MOM5", "MOM6", "POP", "CMIP, C grid"],
)
def test_an_island_is_land_in_each_model(ltve, layout):
    assert f"land       {900 / (34 * 30):.1f}% of nodes" in info(ltve, LAYOUTS[layout](ISLAND))


def test_the_mask_decides_land_whatever_is_stored_there(ltve):
    expected = field(ltve, m.roms(ISLAND))
    found = field(ltve, changed(m.roms(ISLAND), lambda data: data.fillna(0.341)))
    assert (expected.status & 1).any()
    xr.testing.assert_equal(found.ftle, expected.ftle)


def test_an_inverted_mask_is_named_and_can_be_overruled(ltve):
    files = changed(m.roms(ISLAND), lambda data: data.assign(mask_rho=1 - data.mask_rho))
    assert "mask_rho contradicts the velocity" in refusal(ltve, files)
    assert "land       0.9%" in info(ltve, files, "--mask", "mask_rho=1")


@pytest.mark.parametrize("layout", ["NEMO", "xmitgcm", "POP"])
def test_depth_takes_a_level(ltve, truth, layout):
    assert_within_a_hundredth(field(ltve, LAYOUTS[layout](GRID), "--depth", 50), truth[0.5])


def test_a_level_is_taken_by_index(ltve, truth):
    files = changed(m.pop(GRID), lambda data: data.drop_vars("z_t"))
    assert_within_a_hundredth(field(ltve, files, "--level", 1), truth[0.5])
    assert_within_a_hundredth(field(ltve, files), truth[1])


def test_terrain_following_levels_are_interpolated_to_a_depth(ltve, truth):
    files = m.roms(GRID, bed=lambda i, j: 100 + 4 * i + 2 * j, rise=8.0)
    assert_within_a_hundredth(field(ltve, files, "--depth", 50), truth[0.5])
    shallow = np.mean(files["his.nc"].h.values < 150)
    assert f"land       {100 * shallow:.1f}%" in info(ltve, files, "--depth", 150)
    cut = changed(files, lambda data: data.isel(s_rho=slice(5, None)))
    assert "only some of the model's levels" in refusal(ltve, cut, "--depth", 90)
    assert "needs Cs_r" in refusal(
        ltve, changed(files, lambda d: d.drop_vars("Cs_r")), "--depth", 50
    )


def unnamed(data):
    for name in data.data_vars:
        data[name].attrs = m.SPEED
    return data


@pytest.mark.parametrize("answer", ["grid", "east-north"])
def test_unnamed_components_are_asked_about(ltve, truth, answer):
    files = changed(m.plain(GRID, along=answer == "grid"), unnamed)
    assert "--components grid or --components east-north" in refusal(ltve, files)
    assert_within_a_hundredth(field(ltve, files, "--components", answer), truth[1])


def test_staggered_components_called_eastward_are_asked_about(ltve):
    files = m.plain(GRID, along=False, u_at=(0.5, 0), v_at=(0, 0.5))
    assert "--components" in refusal(ltve, files)


@pytest.mark.parametrize("grid", [GRID, m.straight()])
def test_merged_nemo_files_are_asked_about(ltve, truth, grid):
    files = m.nemo(grid)
    merged = xr.merge([files.pop("grid_U.nc"), files.pop("grid_V.nc")], compat="override")
    files["merged.nc"] = merged
    assert "--staggering" in refusal(ltve, files)
    assert_within_a_hundredth(field(ltve, files, "--staggering", "c-ne"), truth[1])
    del files["mesh_mask.nc"]
    assert "--staggering" in refusal(ltve, files)
    assert "add the grid file" in info(ltve, files, "--staggering", "c-ne")


def test_reversed_rows_are_asked_about_unless_an_axis_shows_them(ltve, truth):
    files = changed(m.nemo(GRID), lambda data: data.isel(y=slice(None, None, -1)))
    assert "stored mirrored" in refusal(ltve, files)
    assert_within_a_hundredth(field(ltve, files, "--components", "grid-reversed"), truth[1])
    files = changed(
        m.mom6(GRID), lambda d: d.isel(yh=slice(None, None, -1), yq=slice(None, None, -1))
    )
    assert_within_a_hundredth(field(ltve, files), truth[1])


def zeroed(data, rows, columns, names=("nav_lon", "nav_lat")):
    for name in names:
        data[name].values[rows, columns] = 0
    return data


def test_positions_lost_on_land_are_restored(ltve):
    expected = field(ltve, m.nemo(ISLAND))
    files = changed(m.nemo(ISLAND, mesh=False), lambda d: zeroed(d, slice(14, 17), slice(16, 19)))
    assert "zero or missing, all on land" in info(ltve, files)
    np.testing.assert_allclose(field(ltve, files).ftle, expected.ftle, atol=1e-3)


def with_attributes(files, **attributes):
    return changed(files, lambda data: data.assign_attrs(attributes))


def moved(data):
    data.lon.values[9, 9] += 0.5
    return data


def later_elsewhere():
    data = m.roms(m.curved(turn=50))["his.nc"]
    return m.roms(GRID) | {
        "later.nc": data.assign_coords(ocean_time=("ocean_time", m.DAYS + 6, m.TIME))
    }


def refused():
    plain, straight = m.plain(GRID), m.mitgcm(m.straight(), grid_file=False)
    holed = changed(m.plain(GRID), lambda d: zeroed(d, slice(3, 6), slice(3, 6), ("lon", "lat")))
    mesh = m.nemo(m.curved(turn=50))["mesh_mask.nc"]
    return {
        "zero or missing in the sea": holed,
        "jump or double back": changed(m.plain(GRID), moved),
        "neither on nor halfway": m.nemo(GRID) | {"mesh_mask.nc": mesh},
        "cut alike": changed(m.mitgcm(GRID), lambda d: d.isel(X=slice(2, None)), "grid.nc"),
        "its positions differ": later_elsewhere(),
        "such as ocean_static.nc": {"ocean.nc": m.mom6(GRID)["ocean.nc"]},
        "grid file": {"ocean.nc": m.mom5(GRID)["ocean.nc"]},
        "along yu_ocean": changed({"ocean.nc": m.mom5(GRID)["ocean.nc"]}, unnamed),
        "such as roms_grd.nc": {"his.nc": m.croco(GRID)["croco_his.nc"]},
        "gluemncbig": with_attributes(straight, tile_number=1, sNx=34, Nx=68),
        "rebuild_nemo": with_attributes(
            m.nemo(GRID), DOMAIN_number_total=4, DOMAIN_size_local=[34, 30]
        ),
        "ncjoin": with_attributes(m.roms(GRID), partition=[0, 4, 1, 1]),
        "cubed sphere": changed(plain, lambda data: data.expand_dims(face=6)),
    }


@pytest.mark.parametrize(("cause", "files"), refused().items(), ids=refused())
def test_a_refusal_names_its_cause(ltve, cause, files):
    assert cause in refusal(ltve, files)


def test_a_folder_may_hold_the_models_other_files_and_info_shows_each_judgement(ltve):
    files = m.nemo(ISLAND)
    files["grid_T.nc"] = files["grid_U.nc"].rename(uo="thetao")
    files["grid_T.nc"]["thetao"] = files["grid_T.nc"].thetao.assign_attrs(units="degC")
    m.save(files, ltve.folder / "in")
    shown = ltve("info", "in")
    for words in ("NEMO, on an Arakawa C grid", "glamt and gphit", "tmask", "follow the grid"):
        assert words in shown.stdout
    assert "Leaving out" not in shown.stderr
    files["grid_U.nc"].rename(uo="flow_east").to_netcdf(ltve.folder / "in/more.nc")
    assert "more.nc: found no eastward velocity" in ltve.refuses("info", "in")


def test_a_staggered_plane_keeps_its_strain(ltve):
    faces, centres, rate = np.arange(13.0) * 1e3 - 6e3, np.arange(12.0) * 1e3 - 5.5e3, 1e-6
    metres = {"units": "meters"}
    data = xr.Dataset(
        {
            "U": (("Y", "Xp1"), np.tile(rate * faces, (12, 1)), m.SPEED),
            "V": (("Yp1", "X"), np.tile(-rate * faces, (12, 1)).T, m.SPEED),
        },
        {
            name: (name, faces if "p1" in name else centres, metres)
            for name in ("X", "Y", "Xp1", "Yp1")
        },
    )
    data.to_netcdf(ltve.folder / "state.nc")
    seeds = ["--region", "-2000,2000,-2000,2000", "--steady", "--duration", "2d"]
    ltve("run", "state.nc", *seeds, "-o", "out.nc")
    np.testing.assert_allclose(
        xr.load_dataset(ltve.folder / "out.nc").ftle, rate * 86400, rtol=1e-3
    )


def test_a_lost_frame_and_an_undeclared_fill_are_noticed(ltve):
    files = m.nemo(GRID)
    files["grid_V.nc"].vo[1] = 0
    assert "taken as lost" in info(ltve, files)
    files["grid_V.nc"].vo[1] = -999
    assert "vo is -999 m/s" in refusal(ltve, files)


def test_a_failed_vector_is_filled(ltve, truth):
    data = m.plain(GRID)["model.nc"]
    flags = {"flag_values": [1, 4], "flag_meanings": "pass fail"}
    data["qc"] = (data.u.dims, np.ones(data.u.shape, "i1"), flags)
    for name, value in {"qc": 4, "u": 3.0, "v": 3.0}.items():
        data[name][1, 14, 18] = value
        data[name].attrs["ancillary_variables"] = "qc"
    found = field(ltve, {"model.nc": data})
    assert abs(found.ftle.values - truth[1]).max() < 0.05 * np.ptp(truth[1])


@pytest.mark.parametrize("form", ["sigma_coordinate", "s_coordinate", "s_coordinate_g1"])
def test_each_form_of_terrain_following_levels(ltve, form):
    """The speed in cm/s is the depth in m, by the formulas of CF's appendix D."""
    s, bed, rise, critical, a, b = (np.arange(6) + 0.5) / -6, 120.0, 5.0, 20.0, 3.0, 0.4
    c = (1 - b) * np.sinh(a * s) / np.sinh(a) + b * (
        np.tanh(a * (s + 0.5)) / np.tanh(a / 2) - 1
    ) / 2
    resting = critical * s + (bed - critical) * c
    height = {
        "sigma_coordinate": rise + s * (bed + rise),
        "s_coordinate": rise * (1 + s) + resting,
        "s_coordinate_g1": resting + rise * (1 + resting / bed),
    }[form]
    terms = "s: s C: c eta: ssh depth: bed depth_c: hc a: a b: b"
    data = m.rectilinear()["plain.nc"].isel(lon=slice(4), lat=slice(4))
    flat = xr.ones_like(data.u)
    data = data.assign_coords(
        s=("s", s, {"standard_name": f"ocean_{form}", "formula_terms": terms})
    )
    data["u"] = (flat * xr.DataArray(rise - height, dims="s")).assign_attrs(units="cm/s")
    data["v"] = (0 * data.u).assign_attrs(units="cm/s")
    data = data.assign(ssh=rise * flat, bed=bed * flat[0], c=("s", c), hc=critical, a=a, b=b)
    assert "top speed  0.47 m/s" in info(ltve, {"model.nc": data}, "--depth", 47)


@pytest.mark.parametrize(("depth", "share"), [(1, "0.0"), (50, "10.0"), (200, "20.0")])
def test_a_count_of_wet_levels_decides_land_at_each_depth(ltve, depth, share):
    files = m.pop(GRID)
    files["pop.h.nc"].KMT[:3], files["pop.h.nc"].KMT[3:6] = 1, 2
    assert f"land       {share}%" in info(ltve, files, "--depth", depth)


def test_an_idealised_roms_run_is_on_a_plane(ltve):
    data = m.roms(GRID)["his.nc"].reset_coords(drop=True)
    for name, index in zip(("x_rho", "y_rho"), GRID.indices(), strict=True):
        data[name] = (("eta_rho", "xi_rho"), 500 * index, {"units": "meter"})
    assert "x          0 to 16500 m" in info(ltve, {"his.nc": data})
