"""Loopback imitations of CMR, Earthdata Login, its gateway, its storage and Hyrax."""

import base64
import contextlib
import functools
import hashlib
import html
import json
import random
import re
import ssl
import tempfile
import threading
import time
import uuid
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


def hyrax_error(status, reason):
    tag = "blockquote" if status == 500 else "pre"
    page = (
        "<html><head><title>Hyrax Error</title></head><body><p>The specific error message "
        f"associated with your request was:</p>\n<{tag}>\n<p>{html.escape(reason)}</p></{tag}>"
    )
    return Reply(status, page.encode())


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


class Hyrax:
    """After a login it goes to whichever URL its session last saw, for it sends no `state`."""

    def __init__(self, deliver, login):
        self.deliver, self.login = deliver, login
        self.sessions = {}
        self.lifetime = 1000  # files for each login
        self.longest_delay = 0  # s
        self.chance = random.Random(1)

    def begin(self, location, **session):
        key = uuid.uuid4().hex
        self.sessions[key] = session
        return redirect(location, **{"Set-Cookie": f"JSESSIONID={key}; Path=/"})

    def __call__(self, request):
        time.sleep(self.chance.uniform(0, self.longest_delay))
        authorization = request.headers.get("Authorization", "")
        if authorization == f"Bearer {TOKEN}":
            return self.deliver(request)
        if authorization:
            return hyrax_error(500, f'Earthdata Login refused the token "{authorization[7:]}"')
        key = re.search(r"JSESSIONID=(\w+)", request.headers.get("Cookie", ""))
        session = self.sessions.get(key and key[1])
        login_path = f"http://{request.headers['Host']}/login/urs"
        if request.path == "/login/urs" and "code" not in request.parameters:
            return redirect(f"{self.login.url}/oauth/authorize?redirect_uri={login_path}")
        if request.path == "/login/urs":
            url = session["url"] if session else "/"
            return self.begin(url, url=url, files=self.lifetime)
        if not session:
            return self.begin(login_path, url=request.target, files=0)
        session["url"] = request.target
        if session["files"] <= 0:
            return redirect(login_path)
        session["files"] -= 1
        return self.deliver(request)


class Earthdata:
    """Five servers. Whole granules are small stand-ins, while OPeNDAP cuts the true grid."""

    def __init__(self, serve):
        self.days = list(np.datetime64("2021-01-01") + DAY * np.arange(20))
        self.page_size = 2000
        self.edit_record = lambda record: None
        self.files = Files()
        self.cmr, self.login = serve(self.search), serve(self.authorize)
        self.hyrax = Hyrax(self.cut, self.login)
        self.gateway, self.opendap = serve(self.protect), serve(self.hyrax)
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
        days.sort(reverse=asked["sort_key"] == "-start_date")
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
        state = f"&state={quote(asked['state'])}" if "state" in asked else ""
        return redirect(f"{asked['redirect_uri']}?code=secret-code{state}")

    def protect(self, request):
        authorization = request.headers.get("Authorization", "")
        if request.path == "/login":
            cookie = {"Set-Cookie": "asf-urs=secret-session; Path=/"}
            return redirect(request.parameters["state"], 301, **cookie)
        if authorization == f"Bearer {TOKEN}" or "asf-urs" in request.headers.get("Cookie", ""):
            return self.sign(request)
        if authorization.startswith("Bearer"):
            return json_reply(401, error_description=f"Token {authorization[7:]} has expired")
        back = f"redirect_uri=http://{request.headers['Host']}/login"
        return redirect(f"{self.login.url}/oauth/authorize?{back}&state={quote(request.target)}")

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
        return hyrax_error(400, "Invalid constraint")


@functools.cache
def granule_bytes(day):
    return netcdf_bytes(oscar_v2(day, slice(0, 1440, 20), slice(0, 719, 20)))
