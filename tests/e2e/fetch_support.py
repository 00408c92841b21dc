"""Fixtures and helpers for the tests of `ltve fetch`."""

import os
import re
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from types import SimpleNamespace

import pytest
from erddap_stand_in import Erddap
from stand_ins import TOKEN, Earthdata, Files, Server

QUICK = ("--retry-wait", "0.01s")


@pytest.fixture(autouse=True, name="world")
def world_fixture(monkeypatch, tmp_path):
    """Starts every service, and points the program at them and away from real credentials."""
    servers = []

    def serve(application, **options):
        servers.append(Server(application, **options))
        return servers[-1]

    nasa, noaa, files = Earthdata(serve), Erddap(), Files()
    erddap, mirror = serve(noaa), serve(files)
    for name in list(os.environ):
        if name.startswith(("EARTHDATA_", "NETRC")):
            monkeypatch.delenv(name)
    monkeypatch.setenv("HOME", str(tmp_path))
    monkeypatch.setenv("LTVE_ERDDAP_URL", f"{erddap.url}/erddap/")
    monkeypatch.setenv("LTVE_CMR_URL", nasa.cmr.url)
    monkeypatch.setenv("LTVE_EARTHDATA_HOSTS", nasa.hosts)
    monkeypatch.setenv("EARTHDATA_TOKEN", TOKEN)
    yield SimpleNamespace(
        serve=serve,
        nasa=nasa,
        erddap=erddap,
        datasets=noaa.datasets,
        oscar=noaa.datasets["jplOscar"],
        altimetry=noaa.datasets["noaacwBLENDEDNRTcurrentsDaily"],
        files=files,
        mirror=mirror,
    )
    with ThreadPoolExecutor(len(servers)) as pool:
        list(pool.map(Server.close, servers))


def from_source(source, start, duration, *more):
    window = ("--start", start, "--duration", duration)
    return ("fetch", "--source", source, *window, *QUICK, "-o", "raw", *more)


def from_urls(*urls):
    return ("fetch", *(f"--url={url}" for url in urls), *QUICK, "-o", "raw")


def names(ltve, pattern="*"):
    """What the output folder holds, hidden files included."""
    return sorted(path.name for path in (ltve.folder / "raw").glob(pattern))


def days(ltve):
    """The day of each file in the output folder, which must hold nothing else."""
    form = r"[a-z]\D+(\d{8})(T\d{6})?(_lon.*)?\.nc"
    return [re.fullmatch(form, name)[1] for name in names(ltve)]


def cut_after(count, stall=False):
    return lambda reply: replace(reply, cut_at=count, stall=stall)
