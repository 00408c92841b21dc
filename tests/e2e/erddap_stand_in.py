"""A loopback imitation of ERDDAP's griddap and info services."""

import json
import re
import threading
from dataclasses import dataclass, field
from urllib.parse import unquote

import numpy as np
import xarray as xr
from stand_ins import DAY, Reply, eddies, netcdf_bytes

EPOCH = np.datetime64("1970-01-01")
SECOND = np.timedelta64(1, "s")
BLACKLISTED = (
    "Forbidden: Your IP address is on this ERDDAP's request blacklist. Did you often submit more "
    "than one request at a time? Please email admin@example.org to be taken off of the blacklist."
)


def erddap_error(status, message):
    return Reply(status, f'Error {{\n    code={status};\n    message="{message}";\n}}\n'.encode())


class RefusedError(Exception):
    pass


def index_on(nodes, text):
    """A number is an index. A value in parentheses is snapped to the nearest node, however far."""
    if not text.startswith("("):
        return int(text)
    value = text.strip("()")
    value = (np.datetime64(value[:-1]) - EPOCH) / SECOND if "T" in value else float(value)
    slack = np.ptp(nodes) / (len(nodes) - 1) / 2 if len(nodes) > 1 else 0
    if not nodes.min() - slack <= value <= nodes.max() + slack:
        raise RefusedError(404, "Not Found: Your query produced no matching results.")
    return np.abs(nodes - value).argmin()


def cut_on(nodes, brackets):
    ends = re.fullmatch(r"(\(.+?\)|\d+)(?::1:(\(.+?\)|\d+))?", brackets)
    if not ends:
        raise RefusedError(400, "Bad Request: Query error: malformed constraint")
    first, last = index_on(nodes, ends[1]), index_on(nodes, ends[2] or ends[1])
    if first > last:
        raise RefusedError(500, "Query error: Start is greater than Stop")
    return slice(first, last + 1)


@dataclass
class Griddap:
    """One data set, cut from `eddies` or from a file. Each level doubles the one before."""

    days: np.ndarray
    lon: np.ndarray
    lat: np.ndarray
    levels: dict = field(default_factory=dict)  # name: (values, attributes)
    variables: dict = field(default_factory=lambda: {"u": {}, "v": {}})  # east and north in turn
    title: str = "Currents"
    currents: object = eddies

    def serve_dataset(self, data):
        self.days = data.time.values.astype("datetime64[D]")
        self.lon, self.lat = data.longitude.values, data.latitude.values

        def currents(day, lon, lat):
            frame = data.isel(depth=0).sel(time=day, longitude=lon, latitude=lat)
            return frame.u.values, frame.v.values

        self.currents = currents

    def axes(self, days, lon, lat):
        return {
            "time": ((days - EPOCH) / SECOND, {"units": "seconds since 1970-01-01T00:00:00Z"}),
            **{name: (np.array(nodes), about) for name, (nodes, about) in self.levels.items()},
            "latitude": (lat, {"units": "degrees_north"}),
            "longitude": (lon, {"units": "degrees_east"}),
        }

    def dataset(self, days, lon, lat):
        axes = self.axes(days, lon, lat)
        pair = np.stack([self.currents(day, lon, lat) for day in days], axis=1)
        for nodes, _ in self.levels.values():
            pair = np.stack([pair * 2**level for level in range(len(nodes))], axis=-3)
        variables = {
            name: (tuple(axes), pair[number % 2], {"units": "m s-1", **about})
            for number, (name, about) in enumerate(self.variables.items())
        }
        coordinates = {name: (name, *axis) for name, axis in axes.items()}
        return xr.Dataset(variables, coordinates, {"title": self.title})

    def info(self):
        axes = self.axes(self.days, self.lon, self.lat)
        rows = [["attribute", "NC_GLOBAL", "title", "String", self.title]]
        described = [
            (["dimension", name, "", "double", f"nValues={len(nodes)}, evenlySpaced=false"], about)
            for name, (nodes, about) in axes.items()
        ] + [
            (["variable", name, "", "double", ", ".join(axes)], {"units": "m s-1", **about})
            for name, about in self.variables.items()
        ]
        for row, about in described:
            rows += [row, *(["attribute", row[1], key, "String", about[key]] for key in about)]
        names = ["Row Type", "Variable Name", "Attribute Name", "Data Type", "Value"]
        table = {"columnNames": names, "columnTypes": ["String"] * 5, "rows": rows}
        return json.dumps({"table": table}, ensure_ascii=False).encode("latin-1")

    def column(self, name):
        nodes, about = self.axes(self.days, self.lon, self.lat)[name]
        lines = [name, about.get("units", ""), *map(str, nodes)]
        if name == "time":
            lines[1:] = ["UTC", *(f"{day}Z" for day in self.days.astype("datetime64[s]"))]
        return "\n".join([*lines, ""]).encode()

    def subset(self, query):
        asked = re.findall(r"(\w+)((?:\[[^]]*\])+)(?:,|$)", unquote(query))
        axes = self.axes(self.days, self.lon, self.lat)
        brackets = re.findall(r"\[(.*?)\]", asked[0][1]) if asked else []
        if "[" in query or len({cut for _, cut in asked}) != 1 or len(brackets) != len(axes):
            raise RefusedError(400, "Bad Request: Query error: malformed constraint")
        cuts = {name: cut_on(axes[name][0], text) for name, text in zip(axes, brackets)}
        data = self.dataset(
            self.days[cuts["time"]], self.lon[cuts["longitude"]], self.lat[cuts["latitude"]]
        )
        data = data[[name for name, _ in asked]].isel({name: cuts[name] for name in self.levels})
        data.attrs["title"] = stand_by = "#" * len(self.title)  # xarray writes only UTF-8
        body = netcdf_bytes(data, "NETCDF3_CLASSIC")
        return body.replace(stand_by.encode(), self.title.encode("latin-1"), 1)


def jpl_oscar():
    return Griddap(
        days=np.datetime64("2013-12-02") + 5 * DAY * np.arange(30),
        lon=20 + np.arange(1201) / 3,
        lat=80 - np.arange(481) / 3,
        levels={"depth": ([15.0], {"units": "m", "positive": "down"})},
    )


def blended_altimetry():
    name = "surface_geostrophic_{}ward_sea_water_velocity"
    return Griddap(
        days=np.datetime64("2026-09-01") + DAY * np.arange(40),
        lon=np.arange(-179.875, 180, 0.25, dtype="f4"),
        lat=np.arange(-89.875, 90, 0.25, dtype="f4"),
        variables={
            "u_current": {"standard_name": name.format("east"), "_FillValue": -214748.3648},
            "v_current": {"standard_name": name.format("north"), "_FillValue": -214748.3648},
        },
        title="Blended altimetry, 0.25°",
    )


class Erddap:
    """A client that sends two requests at once is blacklisted for good."""

    def __init__(self):
        self.datasets = {
            "jplOscar": jpl_oscar(),
            "noaacwBLENDEDNRTcurrentsDaily": blended_altimetry(),
        }
        self.busy = threading.Lock()
        self.blacklisted = False

    def __call__(self, request):
        if self.blacklisted or not self.busy.acquire(blocking=False):
            self.blacklisted = True
            return erddap_error(403, BLACKLISTED)
        try:
            return Reply(200, self.answer(request))
        except RefusedError as refusal:
            return erddap_error(*refusal.args)
        finally:
            self.busy.release()

    def answer(self, request):
        if not request.headers.get("User-Agent", "").startswith("ltve"):
            raise RefusedError(403, "Forbidden")
        asked = re.fullmatch(r"/erddap/\w+/(\w+)(\.nc|\.csv|/index\.json)", request.path)
        if not asked or asked[1] not in self.datasets:
            raise RefusedError(404, "Not Found: Currently unknown datasetID")
        data = self.datasets[asked[1]]
        if asked[2] == ".nc":
            return data.subset(request.query)
        return data.column(request.query) if asked[2] == ".csv" else data.info()
