"""A known flow, written as each ocean model would write it.

A grid is a function from indices, which may be fractional, to longitude and latitude. Each writer
gives {file name: Dataset}. Levels are whole multiples of the surface flow, so a wrong one shows.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
import xarray as xr

RADIUS = 6371e3
CELL = 1e4  # m
LON, LAT = 10.0, 60.0
DAYS = np.array([0.0, 2.0, 4.0])
TIME = {"units": "days since 2020-01-01"}
EAST, NORTH = {"units": "degrees_east"}, {"units": "degrees_north"}
SPEED = {"units": "m s-1"}
DEPTHS, SHARES = np.array([1.0, 50.0, 200.0]), np.array([1.0, 0.5, -1.0])


def waves(lon, lat, day):
    """East and north in m/s, with 16 cells to a wave."""
    x = np.radians(lon - LON) * RADIUS * np.cos(np.radians(LAT)) * 2 * np.pi / (16 * CELL)
    y = np.radians(lat - LAT) * RADIUS * 2 * np.pi / (16 * CELL)
    strength = 0.12 * (1 + day / 8)
    return strength * np.sin(x) * np.cos(y) + 0.03, -strength * np.cos(x) * np.sin(y) + 0.02


def unit_vector(lon, lat):
    lon, lat = np.radians(lon), np.radians(lat)
    return np.stack([np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)])


def compass(lon, lat):
    """The unit vectors to the east and north."""
    return unit_vector(lon + 90, 0 * lat), unit_vector(lon, lat + 90)


def curved(turn=35.0, bend=0.006, columns=34, rows=30):
    """A conformal grid round LON, LAT, whose lines bend by about 20 degrees."""

    def place(i, j):
        w = i - (columns - 1) / 2 + 1j * (j - (rows - 1) / 2)
        z = (w + 1j * bend * w**2) * np.exp(1j * np.radians(turn)) * CELL / (2 * RADIUS)
        east, north = compass(np.array(LON), np.array(LAT))
        parts = zip(unit_vector(LON, LAT), east, north, strict=True)
        x, y, up = ((1 - abs(z) ** 2) * c + 2 * (z.real * e + z.imag * n) for c, e, n in parts)
        return np.degrees(np.arctan2(y, x)), np.degrees(np.arctan2(up, np.hypot(x, y)))

    return Grid(place, columns, rows)


def straight(columns=34, rows=30):
    """Meridians and parallels."""
    step = np.degrees(CELL / RADIUS)
    return Grid(
        lambda i, j: (LON + (i - columns / 2) * 2 * step, LAT + (j - rows / 2) * step),
        columns,
        rows,
    )


@dataclass
class Grid:
    place: Any
    columns: int
    rows: int
    flow: Any = waves
    island: bool = False  # of 3 x 3 cells, in the middle

    def indices(self, dx=0.0, dy=0.0, more=(0, 0)):
        return np.meshgrid(
            np.arange(self.columns + more[0]) + dx, np.arange(self.rows + more[1]) + dy
        )

    def positions(self, dimensions, names, *where):
        lon, lat = self.place(*self.indices(*where))
        first, second = names.split()
        return {first: (dimensions, lon, EAST), second: (dimensions, lat, NORTH)}

    def sea(self, *where):
        """A point is dry if it touches the island."""
        i, j = self.indices(*where)
        near = (abs(i - self.columns // 2) < 1.6) & (abs(j - self.rows // 2) < 1.6)
        return ~(near & self.island)

    def velocity(self, axis, *where, along=True, land=np.nan):
        """[time][row][column] of u (0) or v (1)."""
        i, j = self.indices(*where)
        lon, lat = self.place(i, j)
        frames = np.array([self.flow(lon, lat, day) for day in DAYS])
        values = frames[:, axis]
        if along:
            step = 1e-3 * np.eye(2)[axis]
            way = unit_vector(*self.place(i + step[0], j + step[1]))
            way -= unit_vector(*self.place(i - step[0], j - step[1]))
            way /= np.linalg.norm(way, axis=0)
            east, north = ((way * vector).sum(axis=0) for vector in compass(lon, lat))
            values = frames[:, 0] * east + frames[:, 1] * north
        return np.where(self.sea(*where), values, land)

    def column(self, axis, *where, **options):
        """The same with a level for each of DEPTHS."""
        return self.velocity(axis, *where, **options)[:, None] * SHARES[:, None, None]


def named(axis, along=True):
    words = f"sea_water_{'xy'[axis]}_velocity"
    return {
        **SPEED,
        "standard_name": words if along else f"{('east', 'north')[axis]}ward_sea_water_velocity",
    }


def depth_axis(name, units="m", scale=1):
    return (name, DEPTHS * scale, {"units": units, "positive": "down"})


def rectilinear(flow=waves):
    """The reference: four times as fine, on meridians and parallels."""
    lon, lat = LON + np.linspace(-4, 4, 161), LAT + np.linspace(-2, 2, 161)
    frames = np.array([flow(*np.meshgrid(lon, lat), day) for day in DAYS])
    data = {
        name: (("time", "lat", "lon"), frames[:, axis], SPEED) for axis, name in enumerate("uv")
    }
    axes = {"time": ("time", DAYS, TIME), "lon": ("lon", lon, EAST), "lat": ("lat", lat, NORTH)}
    return {"plain.nc": xr.Dataset(data, axes)}


def plain(grid, along=True, u_at=(0, 0), v_at=(0, 0)):
    """CF alone. Components that lie apart have their own positions."""
    data = xr.Dataset(coords={"time": ("time", DAYS, TIME)})
    for axis, (name, at) in enumerate({"u": u_at, "v": v_at}.items()):
        end = "" if u_at == v_at else f"_{name}"
        dimensions = (f"y{end}", f"x{end}")
        data = data.assign_coords(grid.positions(dimensions, f"lon{end} lat{end}", *at))
        data[name] = (
            ("time", *dimensions),
            grid.velocity(axis, *at, along=along),
            named(axis, along),
        )
    return {"model.nc": data}


def roms(grid, bed=None, rise=0.0):
    """With `bed`, a function of the indices, the flow weakens by 1% for each metre of depth."""
    s = (np.arange(8) + 0.5) / 8 - 1
    stretching, critical = -(s**2), 20.0
    terms = "s: s_rho C: Cs_r eta: zeta depth: h depth_c: hc"
    rho = ("eta_rho", "xi_rho")
    data = xr.Dataset(
        {
            "mask_rho": (rho, grid.sea().astype(float)),
            "zeta": (("ocean_time", *rho), np.full((len(DAYS), grid.rows, grid.columns), rise)),
            "Cs_r": ("s_rho", stretching),
            "hc": critical,
        },
        {
            "ocean_time": ("ocean_time", DAYS, TIME),
            "s_rho": (
                "s_rho",
                s,
                {"standard_name": "ocean_s_coordinate_g2", "formula_terms": terms},
            ),
            **grid.positions(rho, "lon_rho lat_rho"),
        },
    )
    for axis, (name, at) in enumerate({"u": (0.5, 0, (-1, 0)), "v": (0, 0.5, (0, -1))}.items()):
        share = np.linspace(-1, 1, len(s))[:, None, None]
        if bed:
            data["h"] = (rho, bed(*grid.indices()))
            h = bed(*grid.indices(*at))
            below = -(critical * s[:, None, None] + h * stretching[:, None, None]) / (critical + h)
            share = 1 - below * (h + rise) / 100
        dimensions = (f"eta_{name}", f"xi_{name}")
        data = data.assign_coords(grid.positions(dimensions, f"lon_{name} lat_{name}", *at))
        values = grid.velocity(axis, *at)[:, None] * share
        data[name] = (("ocean_time", "s_rho", *dimensions), values, SPEED)
    return {"his.nc": data}


def croco(grid):
    """Shared dimensions, land as zero, no epoch, and the positions in a grid file."""
    data = roms(grid)["his.nc"]
    static = data[["mask_rho"]]
    data = data.drop_vars([name for name in data.variables if name[:3] in ("lon", "lat", "mas")])
    data["u"], data["v"] = data.u.rename(eta_u="eta_rho"), data.v.rename(xi_v="xi_rho")
    data = data.fillna(0).assign_coords(
        ocean_time=("ocean_time", DAYS * 86400, {"units": "second"})
    )
    return {"croco_his.nc": data, "croco_grd.nc": static}


def nemo(grid, mesh=True):
    files = {}
    for axis, (name, at) in enumerate({"u": (0.5, 0), "v": (0, 0.5)}.items()):
        dimensions = ("time_counter", f"depth{name}", "y", "x")
        files[f"grid_{name.upper()}.nc"] = xr.Dataset(
            {f"{name}o": (dimensions, grid.column(axis, *at, land=0), SPEED)},
            {
                "time_counter": ("time_counter", DAYS, TIME),
                f"depth{name}": depth_axis(f"depth{name}"),
                **grid.positions(("y", "x"), "nav_lon nav_lat", *at),
            },
        )
    if mesh:
        lon, lat = grid.place(*grid.indices())
        files["mesh_mask.nc"] = xr.Dataset(
            {
                "glamt": (("t", "y", "x"), lon[None]),
                "gphit": (("t", "y", "x"), lat[None]),
                "tmask": (("t", "z", "y", "x"), np.tile(grid.sea(), (1, 3, 1, 1)).astype("i1")),
                "time_counter": ("t", [0.0]),
            }
        )
    return files


def mitgcm(grid, grid_file=True):
    """Its own NetCDF package's, once joined. Without a grid file, the axes are the positions."""
    u = grid.column(0, -0.5, 0, (1, 0), land=0)
    v = grid.column(1, 0, -0.5, (0, 1), land=0)
    state = xr.Dataset(
        {"U": (("T", "Z", "Y", "Xp1"), u, SPEED), "V": (("T", "Z", "Yp1", "X"), v, SPEED)},
        {"T": ("T", DAYS * 86400, {"units": "s"}), "Z": ("Z", -DEPTHS, {"units": "meters"})},
    )
    if grid_file:
        open_share = (("Z", "Y", "X"), np.tile(grid.sea(), (3, 1, 1)) * 0.4)
        static = xr.Dataset({"HFacC": open_share, **grid.positions(("Y", "X"), "XC YC")})
        return {"state.nc": state, "grid.nc": static}
    for end, at in {"": (0, 0), "p1": (-0.5, -0.5, (1, 1))}.items():
        lon, lat = grid.place(*grid.indices(*at))
        state[f"X{end}"], state[f"Y{end}"] = (
            (f"X{end}", lon[0], EAST),
            (f"Y{end}", lat[:, 0], NORTH),
        )
    return {"state.nc": state}


def xmitgcm(grid):
    data = {
        "UVEL": (("time", "k", "j", "i_g"), grid.column(0, -0.5, 0, land=0), SPEED),
        "VVEL": (("time", "k", "j_g", "i"), grid.column(1, 0, -0.5, land=0), SPEED),
    }
    coordinates = {
        "time": ("time", DAYS * 86400, {"units": "seconds"}),
        "k": ("k", np.arange(3), {"axis": "Z", "standard_name": "z_grid_index"}),
        "Z": ("k", -DEPTHS, {"units": "m", "positive": "down", "standard_name": "depth"}),
        "hFacC": (("k", "j", "i"), np.tile(grid.sea(), (3, 1, 1)).astype(float)),
        **grid.positions(("j", "i"), "XC YC"),
        **grid.positions(("j_g", "i_g"), "XG YG", -0.5, -0.5),
    }
    return {"run.nc": xr.Dataset(data, coordinates)}


def nominal(name, count):
    """An axis in the Arctic that is not where the points are."""
    return {
        name: (
            name,
            66 + (np.arange(count) + ("q" in name) / 2) / 10,
            EAST if name[0] == "x" else NORTH,
        )
    }


def mom5(grid):
    corners, centres = ("yu_ocean", "xu_ocean"), ("yt_ocean", "xt_ocean")
    data = xr.Dataset(coords={"time": ("time", DAYS, TIME), "st_ocean": depth_axis("st_ocean")})
    data = data.assign_coords(nominal("xu_ocean", grid.columns) | nominal("yu_ocean", grid.rows))
    for axis, name in enumerate("uv"):
        words = {**named(axis), "coordinates": "geolon_c geolat_c"}
        data[name] = (("time", "st_ocean", *corners), grid.column(axis, 0.5, 0.5), words)
    static = {
        **grid.positions(centres, "geolon_t geolat_t"),
        **grid.positions(corners, "geolon_c geolat_c", 0.5, 0.5),
        "kmt": (centres, np.where(grid.sea(), 3, np.nan)),
    }
    return {"ocean.nc": data, "ocean_grid.nc": xr.Dataset(static)}


def mom6(grid, symmetric=False):
    side, more = (-0.5, 1) if symmetric else (0.5, 0)
    axes = nominal("xh", grid.columns) | nominal("xq", grid.columns + more)
    axes |= nominal("yh", grid.rows) | nominal("yq", grid.rows + more)
    data = xr.Dataset(
        {
            "uo": (("time", "zl", "yh", "xq"), grid.column(0, side, 0, (more, 0)), named(0)),
            "vo": (("time", "zl", "yq", "xh"), grid.column(1, 0, side, (0, more)), named(1)),
        },
        {"time": ("time", DAYS, TIME), "zl": depth_axis("zl"), **axes},
    )
    static = {
        **grid.positions(("yh", "xh"), "geolon geolat"),
        "wet": (("yh", "xh"), grid.sea() * 1.0),
    }
    return {"ocean.nc": data, "ocean_static.nc": xr.Dataset(static, axes)}


def pop(grid):
    flat = ("nlat", "nlon")
    data = xr.Dataset(
        {
            **grid.positions(flat, "TLONG TLAT"),
            **grid.positions(flat, "ULONG ULAT", 0.5, 0.5),
            "KMT": (flat, grid.sea() * 3),
        },
        {"time": ("time", DAYS, TIME), "z_t": depth_axis("z_t", "centimeters", 100)},
    )
    for axis, name in enumerate(["UVEL", "VVEL"]):
        words = {
            "units": "centimeter/s",
            "long_name": ("Zonal Velocity", "Meridional Velocity")[axis],
            "coordinates": "ULONG ULAT z_t time",
        }
        data[name] = (("time", "z_t", *flat), 100 * grid.column(axis, 0.5, 0.5, land=0), words)
    return {"pop.h.nc": data}


def cmip(grid, u_at=(0.5, 0), v_at=(0, 0.5)):
    return {
        f"{name}_Omon.nc": xr.Dataset(
            {name: (("time", "lev", "j", "i"), grid.column(axis, *at), named(axis))},
            {
                "time": ("time", DAYS, TIME),
                "lev": depth_axis("lev"),
                "i": np.arange(grid.columns),
                "j": np.arange(grid.rows),
                **grid.positions(("j", "i"), "longitude latitude", *at),
            },
            {"mip_era": "CMIP6", "table_id": "Omon"},
        )
        for axis, (name, at) in enumerate({"uo": u_at, "vo": v_at}.items())
    }


def sgrid(grid, padding):
    """Only the corners have positions."""
    side, more = {"none": (-0.5, 1), "both": (0.5, -1), "low": (0.5, 0), "high": (-0.5, 0)}[padding]
    topology = {
        "cf_role": "grid_topology",
        "topology_dimension": 2,
        "node_dimensions": "MC NC",
        "face_dimensions": f"M: MC (padding: {padding}) N: NC (padding: {padding})",
        "node_coordinates": "corner_lon corner_lat",
    }
    u, v = grid.velocity(0, side, 0, (more, 0)), grid.velocity(1, 0, side, (0, more))
    data = {
        "grid": ((), 0, topology),
        "u": (("time", "N", "MC"), u, {**SPEED, "grid": "grid", "location": "edge1"}),
        "v": (("time", "NC", "M"), v, {**SPEED, "grid": "grid", "location": "edge2"}),
        **grid.positions(("NC", "MC"), "corner_lon corner_lat", side, side, (more, more)),
    }
    return {"model.nc": xr.Dataset(data, {"time": ("time", DAYS, TIME)})}


def save(files, folder):
    """Gives their paths."""
    folder.mkdir(exist_ok=True)
    for name, data in files.items():
        data.to_netcdf(folder / name)
    return [folder / name for name in files]
