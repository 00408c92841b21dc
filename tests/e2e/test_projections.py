"""Grid mappings put a point where pyproj 3.7 does, and a flow on a map gives the known field."""

import re

import model_files as m
import numpy as np
import pytest
from test_models import assert_within_a_hundredth, changed, field, info

SPHERE = {"earth_radius": m.RADIUS}
WGS84 = {"semi_major_axis": 6378137.0, "inverse_flattening": 298.257223563}
ORIGIN = {"longitude_of_projection_origin": 15, "latitude_of_projection_origin": 55}
MERIDIAN = {"longitude_of_central_meridian": 15}
CONE = {**MERIDIAN, "latitude_of_projection_origin": 55, "standard_parallel": [50, 65]}
SCALE = {"scale_factor_at_projection_origin": 0.99}
POLAR = {"straight_vertical_longitude_from_pole": 70, "latitude_of_projection_origin": 90}
SOUTH = {**POLAR, "latitude_of_projection_origin": -90, "scale_factor_at_projection_origin": 0.97}
UTM = {
    "longitude_of_central_meridian": 9,
    "latitude_of_projection_origin": 0,
    "scale_factor_at_central_meridian": 0.9996,
    "false_easting": 500,
}
POLE = {
    "grid_north_pole_longitude": -162,
    "grid_north_pole_latitude": 39.25,
    "north_pole_grid_longitude": 20,
}

# Of x = 300 km and y = 800 km, or of 3 and 8 degrees.
PLACES = [
    ("polar_stereographic", POLAR | {"standard_parallel": 60} | WGS84, -130.556, 81.8152),
    ("polar_stereographic", SOUTH | SPHERE, 90.556, -82.0911),
    ("lambert_conformal_conic", CONE | WGS84, 20.7878, 62.1228),
    ("albers_conical_equal_area", CONE | SPHERE, 20.7941, 62.0244),
    ("mercator", ORIGIN | {"standard_parallel": 40} | WGS84, 18.5131, 9.3886),
    ("lambert_cylindrical_equal_area", MERIDIAN | {"standard_parallel": 30}, 18.1093, 6.2832),
    ("transverse_mercator", UTM | WGS84, 7.1886, 7.2339),
    (
        "oblique_mercator",
        ORIGIN | SCALE | {"azimuth_of_central_line": 30} | SPHERE,
        26.8295,
        59.4051,
    ),
    ("lambert_azimuthal_equal_area", ORIGIN | WGS84, 20.7353, 62.0745),
    ("azimuthal_equidistant", ORIGIN | SPHERE, 20.7544, 62.0803),
    ("stereographic", ORIGIN | SCALE | SPHERE, 20.815, 62.1397),
    ("orthographic", ORIGIN | SPHERE, 20.7758, 62.1013),
    ("sinusoidal", ORIGIN | SPHERE, 17.7194, 7.1946),
    ("vertical_perspective", ORIGIN | {"perspective_point_height": 3e7} | SPHERE, 20.7895, 62.1147),
    ("rotated_latitude_longitude", POLE, -12.5062, 55.2256),
    ("", {"crs_wkt": "EPSG:3413"}, 114.444, 82.1247),
    ("", {"crs_wkt": "EPSG:2263"}, -74.0, 47.3526),  # in feet
    ("", {"proj4": "+proj=utm +zone=33 +units=km +ellps=GRS80 +towgs84=0,0,0"}, 13.1886, 7.2339),
]


def on_map(data, mapping, x, y, units):
    """A plain file with axes and a grid mapping in place of its longitudes and latitudes."""
    data = data.drop_vars(["lon", "lat"]).assign(crs=((), 0, mapping))
    for name in "uv":
        data[name].attrs["grid_mapping"] = "crs"
    return data.assign_coords(x=("x", x, {"units": units}), y=("y", y, {"units": units}))


def speck(mapping, x=300, y=800, units="km"):
    steps = np.arange(4) * 1e-7 * y
    return changed(
        m.plain(m.curved(columns=4, rows=4)),
        lambda d: on_map(d, mapping, x + steps, y + steps, units),
    )


@pytest.mark.parametrize(("name", "mapping", "lon", "lat"), PLACES, ids=[row[0] for row in PLACES])
def test_a_mapping_places_its_points(ltve, name, mapping, lon, lat):
    where = (3, 8, "degrees") if "rotated" in name else ()
    shown = info(ltve, speck({"grid_mapping_name": name, **mapping}, *where))
    found = [
        float(re.search(rf"^{axis} +(\S+)", shown, re.M)[1]) for axis in ("longitude", "latitude")
    ]
    np.testing.assert_allclose(found, [lon, lat], atol=2e-4, rtol=0)


def test_a_definition_that_proj_rejects_is_quoted(ltve):
    paths = m.save(speck({"proj4": "+proj=nonsense"}), ltve.folder)
    assert "PROJ cannot use '+proj=nonsense" in ltve.refuses("info", *paths)


def test_the_maps_scale_and_a_falling_axis_are_allowed_for(ltve):
    """At 60 degrees north, this map is 7% too large."""
    x, y = 1.7e6 + np.arange(-17, 17) * 1.07e4, -2.96e6 + np.arange(-17, 17) * 1.07e4

    def place(i, j):
        east, north = x[0] + i * 1.07e4, y[0] + j * 1.07e4
        from_pole = 2 * np.arctan(np.hypot(east, north) / (2 * m.RADIUS))
        return np.degrees(np.arctan2(east, -north)) - 20, 90 - np.degrees(from_pole)

    mapping = {"grid_mapping_name": "polar_stereographic", **POLAR, **SPHERE}
    mapping |= {
        "straight_vertical_longitude_from_pole": -20,
        "scale_factor_at_projection_origin": 1,
    }
    data = on_map(m.plain(m.Grid(place, 34, 34))["model.nc"], mapping, x, y, "m")
    found = field(ltve, {"map.nc": data.isel(y=slice(None, None, -1))})
    assert_within_a_hundredth(found, field(ltve, m.rectilinear()).ftle.values)


def test_proj_is_loaded_only_for_a_projection(ltve):
    def loads_proj(files):
        paths = m.save(files, ltve.folder)
        return "libproj" in ltve("info", *paths, env={"LD_DEBUG": "files"}).stderr

    assert not loads_proj(m.plain(m.curved()))
    assert loads_proj(speck({"crs_wkt": "EPSG:3413"}))
