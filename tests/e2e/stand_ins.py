"""Loopback imitations of ERDDAP, CMR, Earthdata Login, its gateway, its storage and OPeNDAP."""

import base64
import contextlib
import functools
import hashlib
import json
import re
import ssl
import tempfile
import threading
from dataclasses import dataclass, field
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from urllib.parse import parse_qs, quote, unquote

import numpy as np
import xarray as xr

TOKEN = "eyJ0.secret-token.c2ln"
USERNAME, PASSWORD = "marina", "p@ss: wörd"
SIGNATURE = "secret-signature"
COLLECTIONS = {
    "C2098858642-POCLOUD": "final",
    "C2102959417-POCLOUD": "interim",
    "C2102958977-POCLOUD": "nrt",
}
DAY = np.timedelta64(1, "D")
NETCDF_LOCK = threading.Lock()


@dataclass
class Request:
    method: str
    target: str
    headers: object

    def __post_init__(self):
        self.path, _, self.query = self.target.partition("?")
        self.parameters = {name: values[0] for name, values in parse_qs(self.query).items()}


@dataclass
class Reply:
    status: int = 200
    body: bytes = b""
    headers: dict = field(default_factory=dict)  # a value of None leaves the header out
    cut_at: int = None  # hang up after this many bytes of the body
    stall: bool = False  # but keep the connection open until the server closes


class Server:
    """Answers with `application`, unless a function in `faults` gives a reply first."""

    def __init__(self, application, certificate=None):
        self.application = application
        self.requests = []
        self.faults = []
        self.closing = threading.Event()
        self.http = ThreadingHTTPServer(("127.0.0.1", 0), Handler)
        self.http.owner = self
        if certificate:
            context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
            context.load_cert_chain(*certificate)
            self.http.socket = context.wrap_socket(self.http.socket, server_side=True)
        self.host = f"127.0.0.1:{self.http.server_port}"
        self.url = f"{'https' if certificate else 'http'}://{self.host}"
        threading.Thread(target=self.http.serve_forever, args=(0.01,), daemon=True).start()

    def close(self):
        self.closing.set()
        self.http.shutdown()
        self.http.server_close()

    def fail(self, reply, times=1000, when=""):
        """Alters the next requests whose target holds `when`: `reply` is a Reply, or a function
        of the usual one."""
        turns = iter(range(times))

        def fault(request):
            if when not in request.target or next(turns, None) is None:
                return None
            return reply(self.application(request)) if callable(reply) else reply

        self.faults.append(fault)

    def answer(self, request):
        self.requests.append(request)
        replies = (fault(request) for fault in self.faults)
        return next(filter(None, replies), None) or self.application(request)

    def sent(self, header):
        return [request.headers[header] for request in self.requests if header in request.headers]


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        server = self.server.owner
        reply = server.answer(Request(self.command, self.path, self.headers))
        with contextlib.suppress(OSError):  # the client may have heard enough
            self.send_response(reply.status)
            for name, value in {"Content-Length": len(reply.body), **reply.headers}.items():
                if value is not None:
                    self.send_header(name, value)
            self.end_headers()
            if self.command == "GET":
                self.wfile.write(reply.body[: reply.cut_at])
        if reply.stall:
            server.closing.wait()

    do_HEAD = do_GET

    def log_message(self, *_):
        pass


def redirect(location, status=302, **headers):
    return Reply(status, b"<html>Moved</html>", {"Location": location, **headers})


def json_reply(status, **members):
    return Reply(status, json.dumps(members).encode(), {"Content-Type": "application/json"})


def erddap_error(status, message):
    return Reply(status, f'Error {{\n    code={status};\n    message="{message}";\n}}\n'.encode())


def netcdf_bytes(dataset, form="NETCDF4"):
    with NETCDF_LOCK, tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "reply.nc"
        dataset.to_netcdf(path, format=form, engine="netcdf4")
        return path.read_bytes()


def eddies(day, lon, lat):
    """Smooth currents in m/s on (lat, lon) that differ at every node and on every day."""
    x, y = np.meshgrid(np.radians(lon % 360), np.radians(lat))
    phase = (day - np.datetime64("2000-01-01")) / DAY / 20
    return 0.3 * np.sin(31 * y + phase) * np.cos(23 * x), 0.3 * np.cos(17 * x - phase) + 0.1 * y


class Files:
    """Static files with ranges. Like S3, it ignores If-Range."""

    def __init__(self):
        self.contents = {}
        self.honours_range = True
        self.validator = "ETag"

    def __call__(self, request):
        body = self.contents.get(unquote(request.path[1:]))
        if body is None:
            return Reply(404, b"<html><title>Not Found</title></html>")
        headers = {}
        if self.validator == "ETag":
            headers["ETag"] = f'"{hashlib.md5(body).hexdigest()}"'
        elif self.validator == "weak":
            headers["ETag"] = 'W/"always"'
        elif self.validator == "Last-Modified":
            headers["Last-Modified"] = f"Wed, 01 Jan {1980 + sum(body) % 37} 00:00:00 GMT"
        if not self.honours_range or "Range" not in request.headers:
            return Reply(200, body, headers)
        first = int(re.fullmatch(r"bytes=(\d+)-", request.headers["Range"])[1])
        if first >= len(body):
            return Reply(416, b"Invalid Range")
        headers["Content-Range"] = f"bytes {first}-{len(body) - 1}/{len(body)}"
        return Reply(206, body[first:], headers)


class Erddap:
    """griddap for jplOscar, cut from `eddies` on OSCAR v1's grid, or from a dataset."""

    def __init__(self):
        self.days = np.datetime64("2013-12-02") + 5 * DAY * np.arange(30)
        self.lon, self.lat = 20 + np.arange(1201) / 3, 80 - np.arange(481) / 3
        self.currents = eddies

    def serve_dataset(self, data):
        self.days = data.time.values.astype("datetime64[D]")
        self.lon, self.lat = data.longitude.values, data.latitude.values

        def currents(day, lon, lat):
            frame = data.isel(depth=0).sel(time=day, longitude=lon, latitude=lat)
            return frame.u.values, frame.v.values

        self.currents = currents

    def dataset(self, days, lon, lat):
        u, v = np.stack([self.currents(day, lon, lat) for day in days], axis=1)[:, :, None]
        axes = ("time", "depth", "latitude", "longitude")
        seconds = (days - np.datetime64("1970-01-01")) / np.timedelta64(1, "s")
        return xr.Dataset(
            {"u": (axes, u, {"units": "m s-1"}), "v": (axes, v, {"units": "m s-1"})},
            {
                "time": ("time", seconds, {"units": "seconds since 1970-01-01T00:00:00Z"}),
                "depth": ("depth", [15.0], {"units": "m", "positive": "down"}),
                "latitude": ("latitude", lat, {"units": "degrees_north"}),
                "longitude": ("longitude", lon, {"units": "degrees_east"}),
            },
        )

    def __call__(self, request):
        if request.target == "/erddap/griddap/jplOscar.csv?time":
            lines = ["time", "UTC", *(f"{day}T00:00:00Z" for day in self.days)]
            return Reply(200, "\n".join(lines).encode() + b"\n")
        if request.path != "/erddap/griddap/jplOscar.nc":
            return erddap_error(404, "Not Found: Currently unknown datasetID")
        axis = r"\[\((.+?)\):1:\((.+?)\)\]"
        match = re.fullmatch(rf"u({axis}\[\(15\.0\)\]{axis}{axis}),v\1", unquote(request.query))
        if not match or "[" in request.query:
            return erddap_error(400, "Bad Request: Query error: malformed constraint")
        times = [np.datetime64(text.removesuffix("Z")) for text in match.groups()[1:3]]
        limits = [float(text) for text in match.groups()[3:]]
        cuts = []
        for nodes, ends in ((self.days, times), (self.lon, limits[2:]), (self.lat, limits[:2])):
            first, last = (np.abs(nodes - end).argmin() for end in ends)
            if max(abs(nodes[first] - ends[0]), abs(nodes[last] - ends[1])) > np.ptp(nodes[:2]) / 2:
                return erddap_error(404, "Not Found: Your query produced no matching results.")
            if first > last:
                return erddap_error(500, "Query error: Start is greater than Stop")
            cuts.append(nodes[first : last + 1])
        return Reply(200, netcdf_bytes(self.dataset(*cuts), "NETCDF3_CLASSIC"))


def oscar_v2(day, columns, rows):
    lon, lat = np.arange(1440)[columns] / 4, np.arange(719)[rows] / 4 - 89.75
    u, v = (component.T[None] for component in eddies(day, lon, lat))
    axes, about = ("time", "longitude", "latitude"), {"units": "m s-1", "_FillValue": -999.0}
    lon_about = {"units": "degrees_east", "valid_min": 0.0, "valid_max": 359.75}
    time_about = {"units": "days since 1990-1-1", "calendar": "julian"}
    return xr.Dataset(
        {"u": (axes, u, about), "v": (axes, v, about)},
        {
            "lon": ("longitude", lon, lon_about),
            "lat": ("latitude", lat, {"units": "degrees_north"}),
            "time": ("time", [(day - np.datetime64("1990-01-01")) / DAY], time_about),
        },
        {"institution": "Océan & Espace"},  # beyond ASCII, so stored as a string attribute
    )


class Earthdata:
    """Five servers. Whole granules are small stand-ins, while OPeNDAP cuts the true grid."""

    def __init__(self, serve):
        self.days = list(np.datetime64("2021-01-01") + DAY * np.arange(20))
        self.page_size = 2000
        self.edit_record = lambda record: None
        self.files = Files()
        self.cmr, self.login = serve(self.search), serve(self.authorize)
        self.gateway, self.opendap = (
            serve(self.protected(self.sign)),
            serve(self.protected(self.cut)),
        )
        self.storage = serve(self.store)
        self.hosts = ",".join(server.host for server in (self.gateway, self.login, self.opendap))

    def record(self, collection, day):
        name = f"oscar_currents_{COLLECTIONS[collection]}_{str(day).replace('-', '')}"
        if f"{name}.nc" not in self.files.contents:
            self.files.contents[f"{name}.nc"] = granule_bytes(day)
        body = self.files.contents[f"{name}.nc"]
        files = [
            {"Name": listed, "SizeInBytes": len(data), "Size": len(data) / 2**20, "SizeUnit": "MB"}
            | {"Checksum": {"Algorithm": "MD5", "Value": hashlib.md5(data).hexdigest()}}
            for listed, data in ((f"{name}.nc", body), (f"{name}.nc.md5", b"side file"))
        ]
        service = f"{self.opendap.url}/collections/{collection}/granules/{name}"
        links = [
            {"Type": "EXTENDED METADATA", "URL": f"{self.gateway.url}/public/{name}.nc.md5"},
            {"Type": "GET DATA VIA DIRECT ACCESS", "URL": f"s3://protected/{name}.nc"},
            {"Type": "GET DATA", "URL": f"{self.gateway.url}/protected/{name}.nc"},
            {"Type": "USE SERVICE API", "Subtype": "OPENDAP DATA", "URL": service},
        ]
        record = {
            "GranuleUR": name,
            "RelatedUrls": links,
            "DataGranule": {"ArchiveAndDistributionInformation": files},
        }
        self.edit_record(record)
        return {"meta": {"native-id": name}, "umm": record}

    def search(self, request):
        asked = request.parameters
        ends = re.fullmatch(r"(.{10})T\d\d:\d\d:\d\dZ,(.{10})T\d\d:\d\d:\d\dZ", asked["temporal"])
        if request.path != "/search/granules.umm_json" or not ends:
            return json_reply(400, errors=["temporal is not valid"])
        # A granule ends at the next midnight, and both ends count.
        first, last = np.datetime64(ends[1]) - DAY, np.datetime64(ends[2])
        days = [day for day in self.days if first <= day <= last]
        start = json.loads(request.headers.get("CMR-Search-After", '["pocloud",0]'))[1]
        page = days[start : start + min(self.page_size, int(asked.get("page_size", 10)))]
        items = [self.record(asked["collection_concept_id"], day) for day in page]
        reply = json_reply(200, hits=len(days), took=1, items=items)
        reply.headers["cmr-hits"] = len(days)
        if page:
            reply.headers["cmr-search-after"] = f'["pocloud",{start + len(page)}]'
        return reply

    def authorize(self, request):
        expected = base64.b64encode(f"{USERNAME}:{PASSWORD}".encode()).decode()
        if request.headers["Authorization"] != f"Basic {expected}":
            return Reply(401, b"HTTP Basic: Access denied.\n")
        asked = request.parameters
        return redirect(f"{asked['redirect_uri']}?code=secret-code&state={quote(asked['state'])}")

    def protected(self, deliver):
        def application(request):
            authorization = request.headers.get("Authorization", "")
            if request.path == "/login":
                cookie = {"Set-Cookie": "asf-urs=secret-session; Path=/"}
                return redirect(request.parameters["state"], 301, **cookie)
            if authorization == f"Bearer {TOKEN}" or "asf-urs" in request.headers.get("Cookie", ""):
                return deliver(request)
            if authorization.startswith("Bearer"):
                return json_reply(401, error_description=f"Token {authorization[7:]} has expired")
            back = f"redirect_uri=http://{request.headers['Host']}/login"
            return redirect(
                f"{self.login.url}/oauth/authorize?{back}&state={quote(request.target)}"
            )

        return application

    def sign(self, request):
        name = request.path.removeprefix("/protected/")
        return redirect(f"{self.storage.url}/{name}?Signature={SIGNATURE}", 303)

    def store(self, request):
        if request.parameters.get("Signature") != SIGNATURE or "Authorization" in request.headers:
            return Reply(400, b"<Error><Message>Only one auth mechanism allowed</Message></Error>")
        return self.files(request)

    def cut(self, request):
        name = re.search(r"_(\d{4})(\d\d)(\d\d)\.dap\.nc4$", request.path)
        span = r"(\[(\d+):(\d+)\])"
        match = re.fullmatch(
            rf"dap4\.ce=/u\[0:0\]{span}{span};/v\[0:0\]\1\4;/lon\1;/lat\4;/time",
            unquote(request.query),
        )
        if name and match and not re.search(r"[\[;]", request.query):
            west, east, south, north = (int(match[group]) for group in (2, 3, 5, 6))
            if west <= east < 1440 and south <= north < 719:
                day = np.datetime64("-".join(name.groups()))
                subset = oscar_v2(day, slice(west, east + 1), slice(south, north + 1))
                return Reply(200, netcdf_bytes(subset))
        return Reply(400, b"<Error><Message>Invalid constraint</Message></Error>")


@functools.cache
def granule_bytes(day):
    return netcdf_bytes(oscar_v2(day, slice(0, 1440, 20), slice(0, 719, 20)))
