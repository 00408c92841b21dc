"""ltve-plot, on files written here in the layout of fields.nc."""

import json
import os
import subprocess
import sys
from dataclasses import replace

import netCDF4
import numpy as np
import pytest
from conftest import ROOT
from ltve import labels, ridge_lines
from ltve.field_file import FieldFile
from ltve.launch import Refusal
from ltve.picture import Picture
from ltve.style import Style
from ltve.view import view_of
from PIL import Image

pytestmark = pytest.mark.scripts

STYLE = Style("viridis", limits=None, hide_stopped=False, dpi=50, coastline="none")
LON, LAT = np.arange(170.0, 191), np.arange(55.0, 66)


def write_fields(path, starts=(0,), length=30, calendar="standard", label="FTLE"):
    """Values rise eastward from 0 to 1; one seed is wild, one has none, and a corner is land."""
    with netCDF4.Dataset(path, "w") as file:
        for name, values in (("time", starts), ("lat", LAT), ("lon", LON), ("nv", (0, 1))):
            file.createDimension(name, len(values))
            file.createVariable(name, "f8", name)[:] = values
        file["time"].setncatts({"units": "days since 2000-02-01", "calendar": calendar})
        file["time"].bounds = "time_bnds"
        bounds = [sorted((start, start + length)) for start in starts]
        file.createVariable("time_bnds", "f8", ("time", "nv"))[:] = bounds
        field = file.createVariable("ftle", "f4", ("time", "lat", "lon"), fill_value=-999)
        field.setncatts({"long_name": label, "units": "day-1"})
        field[:] = np.broadcast_to((LON - 170) / 20, field.shape)
        field[:, 8, 8] = 1e6
        field[:, :3, :3] = np.ma.masked
        file.createVariable("status", "i1", field.dimensions)[:] = field[:].mask
        field[:, 5, 15] = np.ma.masked
        file.input_credit = f"title: {label}"
    return path


def write_ridges(path, time, field="ftle"):
    geometry = {
        "type": "MultiLineString",
        "coordinates": [[[175, 60], [180, 61]], [[-180, 61], [-175, 62]]],
    }
    properties = {"field": field, "time": time}
    feature = {"type": "Feature", "geometry": geometry, "properties": properties}
    path.write_text(json.dumps({"type": "FeatureCollection", "features": [feature]}))
    return path


def plot(folder, *arguments):
    command = [sys.executable, ROOT / "scripts/ltve-plot", *arguments]
    return subprocess.run(command, cwd=folder, capture_output=True, text=True, check=False)


def test_the_map_is_upright_and_true_to_shape_with_grey_land(tmp_path):
    picture = Picture(FieldFile(write_fields(tmp_path / "f.nc"), []), STYLE)
    picture.show(0)
    pixels = picture.pixels()
    image = picture.panels[0].image
    place = image.axes.transData.transform

    def colour(lon, lat):
        x, y = place((lon, lat))
        return tuple(pixels[-int(y), int(x)].tolist())

    assert colour(171, 56) == (153, 153, 153)
    assert colour(185, 60) == (255, 255, 255)
    assert colour(176, 64) == image.cmap(0.3, bytes=True)[:3]
    east, north = place((181, 61)) - place((180, 60))
    assert north / east == pytest.approx(2)  # at 60°N
    assert image.get_clim() == (0, 1)  # the wild seed is ignored
    assert image.colorbar.ax.get_ylabel() == "day⁻¹"


@pytest.mark.parametrize(
    "calendar, length, title",
    [
        ("standard", 30, "2000-02-01 to 2000-03-02 (30 days forward)"),
        ("noleap", 30, "2000-02-01 to 2000-03-03 (30 days forward)"),
        ("360_day", 29, "2000-02-01 to 2000-02-30 (29 days forward)"),
        ("standard", -0.25, "2000-02-01 00:00 to 2000-01-31 18:00 (6 h backward)"),
    ],
)
def test_the_heading_gives_the_window(tmp_path, calendar, length, title):
    fields = FieldFile(write_fields(tmp_path / "f.nc", length=length, calendar=calendar), [])
    assert labels.window_title(*fields.span(0)) == title


def test_ridges_follow_their_window_across_the_date_line(tmp_path):
    fields = FieldFile(write_fields(tmp_path / "f.nc", starts=(0, 1)), [])
    view = view_of(fields.x, fields.y, True, STYLE)
    ridges = ridge_lines.load(write_ridges(tmp_path / "r", "2000-02-02T00:00:00Z"), fields, view)
    first, second = ridges.windows
    assert first == []
    assert [line[:, 0].tolist() for line in second] == [[175, 180], [180, 185]]
    with pytest.raises(Refusal, match="none of its ridges lies at the place and time"):
        ridge_lines.load(write_ridges(tmp_path / "r", "2001-02-02"), fields, view)


@pytest.mark.parametrize(
    "field, key", [("ftle", "Ridges of FTLE"), ("$elsewhere{$", r"Ridges of \$elsewhere{\$")]
)
def test_a_key_says_whose_ridges_are_drawn(tmp_path, field, key):
    fields = FieldFile(write_fields(tmp_path / "f.nc"), [])
    ridges = write_ridges(tmp_path / "r", "2000-02-01", field)
    picture = Picture(fields, replace(STYLE, ridges=ridges))
    picture.show(0)
    picture.pixels()
    (legend,) = picture.figure.legends
    assert [text.get_text() for text in legend.get_texts()] == [key, "Land, or no data", "No value"]
    assert len(picture.panels[0].lines["ridges"].get_segments()) == 2
    assert 0 < legend.get_window_extent().y1 < picture.panels[0].image.axes.get_tightbbox().y0


def test_a_series_becomes_an_animation_whatever_its_labels_hold(tmp_path):
    write_fields(tmp_path / "é f.nc", starts=(0, 1, 2), label=r"$\nonsense{$ and \$ 5%")
    result = plot(tmp_path, "é f.nc", "--dpi", "40", "--limits", "-1,1")
    assert result.returncode == 0, result.stderr
    assert Image.open(tmp_path / "é f.gif").n_frames == 3
    assert sorted(path.name for path in tmp_path.iterdir()) == ["é f.gif", "é f.nc"]


@pytest.mark.parametrize(
    "arguments, status, message",
    [
        (["gone.nc"], 1, "gone.nc: no such file"),
        (["f.png"], 1, "f.png: cannot be read as NetCDF"),
        (["f.nc", "--fields", "ftel"], 1, "has no field 'ftel' (did you mean ftle?)"),
        (["f.nc", "--ridges", "f.nc"], 1, "f.nc: not the GeoJSON lines"),
        (["f.nc", "-o", "f.nc"], 2, "the name must end in one of png"),
    ],
)
def test_a_refusal_is_one_line_and_keeps_the_earlier_picture(tmp_path, arguments, status, message):
    write_fields(tmp_path / "f.nc")
    (tmp_path / "f.png").write_text("earlier")
    result = plot(tmp_path, *arguments)
    assert (result.returncode, len(result.stderr.splitlines())) == (status, 1)
    assert message in result.stderr
    assert (tmp_path / "f.png").read_text() == "earlier"


def test_a_path_in_latin_1(tmp_path):
    name = os.fsdecode("océan".encode("latin-1"))
    (tmp_path / name).mkdir()
    write_fields(tmp_path / "f.nc").rename(tmp_path / name / f"{name}.nc")
    result = plot(tmp_path, f"{name}/{name}.nc", "--dpi", "20")
    assert result.returncode == 0, result.stderr
    assert Image.open(tmp_path / name / f"{name}.png").width > 100
