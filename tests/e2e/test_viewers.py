"""Other people's tools see the grid, the dates and the fill values of ltve's files."""

import json
import re
import shutil
import subprocess

import numpy as np
import pytest
import xarray as xr
from conftest import Program
from sample_outputs import make_output

pytestmark = pytest.mark.scripts

DATES = ["2020-01-16", "2020-01-18", "2020-01-20"]
ISLAND = (196, 27.5)


@pytest.fixture(scope="module")
def series(tmp_path_factory):
    return make_output(Program(tmp_path_factory.mktemp("viewers")), "series.nc")


def tool(*command):
    if not shutil.which(command[0]):
        pytest.skip(f"{command[0]} is not installed; `make packages-optional` installs it")
    result = subprocess.run(list(map(str, command)), capture_output=True, text=True, check=False)
    assert result.returncode == 0, result.stderr
    return result.stdout


def land_count(series):
    return int((xr.load_dataset(series).status[0] & 1).sum())


def test_xarray(series):
    fields = xr.load_dataset(series)
    assert list(fields.time.dt.strftime("%F")) == DATES
    assert (fields.time_bnds[:, 1] - fields.time == np.timedelta64(5, "D")).all()
    np.testing.assert_allclose(fields.lon, np.linspace(178, 200, 45))
    np.testing.assert_allclose(fields.lat, np.linspace(25, 30, 11))
    assert fields.ftle.sel(lon=ISLAND[0], lat=ISLAND[1]).isnull().all()
    assert fields.ftle[0].isnull().sum() == land_count(series)


def test_cdo(series):
    summary = tool("cdo", "sinfon", series)
    assert re.search(r"lonlat +: points=495 \(45x11\)", summary)
    assert "lon : 178 to 200 by 0.5 degrees_east" in summary
    assert "lat : 25 to 30 by 0.5 degrees_north" in summary
    assert tool("cdo", "-s", "showdate", series).split() == DATES
    first_step = tool("cdo", "-s", "infon", "-selname,ftle", series).splitlines()[1]
    assert int(first_step.split(" : ")[1].split()[-1]) == land_count(series)  # the Miss column


def test_cdo_reads_velocity(ltve):
    summary = tool("cdo", "sinfon", make_output(ltve, "velocity.nc"))
    assert "lon : 175 to 205 by 0.333333" in summary
    assert "2020-01-16 00:00:00" in summary


def test_ncks(series):
    island = ("-d", f"lon,{ISLAND[0]}.0", "-d", f"lat,{ISLAND[1]}")
    text = tool("ncks", "--cal", "-H", "-v", "ftle", *island, series)
    assert re.findall(r"[\d-]{10}", re.search(r"\btime = \".*", text)[0]) == DATES
    assert re.search(r"ftle =\s+_,\s+_,\s+_ ;", text)


def test_gdal(series):
    field = f'NETCDF:"{series}":ftle'
    info = json.loads(tool("gdalinfo", "-json", "-stats", field))
    assert info["geoTransform"] == pytest.approx([177.75, 0.5, 0, 30.25, 0, -0.5])
    days = [float(band["metadata"][""]["NETCDF_DIM_time"]) for band in info["bands"]]
    assert days == list(np.array(DATES, "datetime64[D]").astype(float))
    valid = float(info["bands"][0]["metadata"][""]["STATISTICS_VALID_PERCENT"])
    assert valid == pytest.approx(100 * (1 - land_count(series) / 495), abs=0.01)
