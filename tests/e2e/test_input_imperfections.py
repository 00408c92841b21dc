"""Imperfect files give the clean flow's values and say what was judged, or are refused by cause."""

import numpy as np
import pytest
from input_files import DAYS, EAST, NORTH, as_read, info, read, variable, without, write
from study_support import Currents

LON, LAT = np.linspace(10, 16, 25), np.linspace(35, 40, 21)
ISLAND = np.zeros((21, 25), bool)
ISLAND[12:15, 5:9] = True
RUN = ["--region", "12,14,36.5,38.5", "--duration", "4d", "--step", "3h", "--samples", "5"]
QARTOD = {"flag_values": np.int8([1, 2, 3, 4, 9])}
QARTOD["flag_meanings"] = "pass not_evaluated suspect fail missing_data"
COPERNICUS = {"flag_values": np.int8([0, 1, 2, 3, 4])}
COPERNICUS["flag_meanings"] = (
    "no_qc_performed good_data probably_good_data "
    "bad_data_that_are_potentially_correctable bad_data"
)


def cells(days=range(8)):
    """u and v of drifting cells, as (time, lat, lon)."""
    day, y, x = np.meshgrid(np.array(days, float), LAT, LON, indexing="ij")
    across, along = 1.9 * x + 0.2 * day, 2.1 * y - 0.1 * day
    return np.array([np.sin(across) * np.cos(along) + 0.1, -np.cos(across) * np.sin(along)]) * 0.4


def file_of(velocity=None, days=range(8), **attributes):
    velocity = cells(days) if velocity is None else velocity
    return {
        "time": variable("time", np.array(days, float), units=DAYS),
        "lat": variable("lat", LAT, units="degrees_north"),
        "lon": variable("lon", LON, units="degrees_east"),
        **{
            name: variable("time lat lon", part, units="m/s", standard_name=meaning, **attributes)
            for name, part, meaning in zip("uv", velocity, (EAST, NORTH))
        },
    }


def with_island(value, days=range(8)):
    return np.where(ISLAND, value, cells(days))


def with_mask(values, land=np.nan, **words):
    return {**file_of(with_island(land)), "m": variable("lat lon", np.int8(values), **words)}


def with_frames(frames, value=0.0, velocity=None, components=slice(None)):
    velocity = cells() if velocity is None else velocity
    velocity[components, frames] = value
    return velocity


def packed(velocity, step, days=range(8), offset=0.0, **attributes):
    stored = np.int16(np.round((velocity - offset) / step))
    return file_of(stored, days, scale_factor=step, add_offset=offset, **attributes)


def reshaped(dimensions, bend, **others):
    """The clean file with other dimensions for u and v, and other variables."""
    variables = {**file_of(), **others}
    for name in "uv":
        variables[name].dimensions = tuple(dimensions.split())
        variables[name].values = bend(variables[name].values)
    return {name: each for name, each in variables.items() if each is not None}


def layered(values, **words):
    layers = variable("depth", np.array(values, float), **words)
    return reshaped("time depth lat lon", lambda u: np.stack([u / 9, u / 3, u], 1), depth=layers)


def forecast(issued, **others):
    words = {"units": DAYS, "standard_name": "forecast_reference_time"}
    return reshaped(
        "time step lat lon",
        lambda u: np.stack([u] * len(issued)),
        time=variable("time", issued, **words),
        step=variable("step", 24.0 * np.arange(1, 9), units="hours"),
        **others,
    )


def two_versions(u):
    final = (np.arange(8) < 5)[:, None, None]
    return np.stack([np.where(final, u, np.nan), np.where(final, np.nan, u)], 1)


def timed(values, **words):
    return {**file_of(), "time": variable("time", values, **words)}


def nominal(south, **words):
    variables = file_of(coordinates="geolon_c geolat_c")
    return {**variables, "lat": variable("lat", LAT - 35 + south, units="degrees_north", **words)}


def in_arrays(shear):
    lon, lat = np.meshgrid(LON, LAT)
    return reshaped(
        "time y x",
        lambda u: u,
        lon=variable(
            "y x", np.float32(lon + shear * (lat - 35) * (lat - 40)), units="degrees_east"
        ),
        lat=variable("y x", np.float32(lat), units="degrees_north"),
    )


def faded(power):
    """Unsteady cells inside a disc, beyond which the water is still."""
    radius = np.hypot(*np.meshgrid(LON - 13, LAT - 37.5)) / 2
    return cells() * np.maximum(0, 1 - radius) ** power


def scaled(factors):
    return cells([0] * 8) * np.array(factors, float)[:, None, None]


LAND = {"standard_name": "land_binary_mask"}
CLEAN, ISLE = cells(), with_island(np.nan)
STILL_ISLE = with_island(0)
AT_REST = with_frames([0, 1], velocity=with_island(0))
TIGHT = {"valid_min": np.int16(-300), "valid_max": np.int16(300)}
ISO = [f"2014-01-0{day}T01:00:00+01:00" for day in range(1, 9)]
BITS = {"flag_masks": np.int8([1, 2, 4]), "flag_meanings": "water land ice"}
UNIFORM_JET = np.where(LAT[:, None] > 37, 0.1 + np.arange(8)[:, None, None] / 50, 0 * CLEAN)

# The file, options, the velocity that is meant, and a judgement with some of its words.
READ = {
    "sea mask": (with_mask(~ISLAND, 0, standard_name="sea_binary_mask"), "", ISLE, "mask", "0 is"),
    "mask whose fill is land": (
        with_mask(~ISLAND, 0, standard_name="sea_binary_mask", _FillValue=np.int8(0)),
        *("", ISLE, "mask", "0 is land"),
    ),
    "options over name": (with_mask(~ISLAND, 0, option_0="land", **LAND), "", ISLE, "mask", "0 is"),
    "mask of bits": (
        with_mask(1 + ISLAND, 0, standard_name="sea_binary_mask", **BITS),
        "",
        ISLE,
        "mask",
        "bit 2",
    ),
    "mask of land or not": (
        with_mask(ISLAND, flag_values=[0, 1], flag_meanings="not_land land"),
        *("", ISLE, "mask", "1 is land"),
    ),
    "mask in phrases": (
        with_mask(ISLAND, flag_values=[0, 1], flag_meanings="open sea, dry land"),
        *("", ISLE, "mask", "1 is land"),
    ),
    "mask overruled": (with_mask(~ISLAND, 0, **LAND), "--mask m=0", ISLE, "mask", "0 is land"),
    "mask ignored": (with_mask(~ISLAND, **LAND), "--mask none", ISLE, "mask", None),
    "zeros as land": (file_of(STILL_ISLE), "", ISLE, "zeros", "taken as land"),
    "packed zeros": (packed(STILL_ISLE, 1e-4, offset=0.01234), "", ISLE, "zeros", "as land"),
    "zeros beside a mask": (
        with_mask(ISLAND & (LON < 11.5), 0, **LAND),
        "",
        ISLE,
        "zeros",
        "as land",
    ),
    "stored zeros": (packed(with_island(0.34), 1e-4, offset=0.34), "", ISLE, "zeros", "as land"),
    "zeros overruled": (file_of(STILL_ISLE), "--zeros water", STILL_ISLE, "zeros", None),
    "from rest": (file_of(AT_REST), "", np.where(ISLAND, np.nan, AT_REST), "zeros", "at rest"),
    "all still": (file_of(0 * CLEAN), "", 0 * CLEAN, "zeros", "at rest"),
    "still round a vortex": (file_of(faded(2)), "", faded(2), "zeros", "fades"),
    "still round a cone": (file_of(faded(1)), "", faded(1), "zeros", "fades"),
    "still beside a jet": (file_of(UNIFORM_JET), "", UNIFORM_JET, "zeros", "uniform"),
    "steady": (file_of(with_island(0, [0] * 8)), "", with_island(0, [0] * 8), "zeros", "steady"),
    "steady land": (
        file_of(with_island(0, [0] * 8)),
        "--zeros land",
        with_island(np.nan, [0] * 8),
        "zeros",
        "as land",
    ),
    "reversing": (file_of(scaled(range(-3, 5))), "", scaled(range(-3, 5)), "zeros", "at rest"),
    "stopping": (
        file_of(scaled([4, 3, 2, 1] + [0] * 4)),
        "",
        scaled([4, 3, 2, 1] + [0] * 4),
        "zeros",
        "at rest",
    ),
    "zero frame kept": (file_of(with_frames(3)), "--zeros water", with_frames(3), "zeros", None),
    "range ignored": (packed(CLEAN, 1e-4, **TIGHT), "--valid-range ignore", CLEAN, "range", None),
    "range hides a fill": (
        file_of(with_island(4.0), valid_max=3.0),
        "",
        ISLE,
        "range",
        "as a fill",
    ),
    "layer by index": (layered([1, 2, 3]), "--level 2", CLEAN, "levels", "index 2 of the 3"),
    "depths without units": (layered([50, 15, 0.5]), "", CLEAN, "levels", "metres"),
    "true axes": (nominal(35, long_name="nominal"), "--true-axes", CLEAN, "axes", None),
    "axes in the south": (nominal(35), "", CLEAN, "axes", "geolon_c and geolat_c"),
    "regular arrays": (in_arrays(0), "", CLEAN, "axes", "regular grid"),
    "forecast's steps": (forecast([-1.0]), "", CLEAN, "time", "step is added"),
    "valid time": (
        forecast([-1.0], valid_time=variable("time step", [np.arange(8.0)], units=DAYS)),
        *("", CLEAN, "time", None),
    ),
    "expver": (reshaped("time expver lat lon", two_versions), "", CLEAN, "versions", "expver"),
    "ISO text": (timed(ISO), "", CLEAN, "time", None),
    "digits": (timed(20140101 + np.arange(8)), "", CLEAN, "time", "digits"),
}


@pytest.mark.parametrize("case", READ)
def test_what_is_read(ltve, tmp_path, case):
    variables, options, meant, topic, words = READ[case]
    arguments = [write(tmp_path / "a.nc", variables), *options.split()]
    notes = ltve("interpolate", *arguments, "-o", "v.nc").stderr
    nodes = read(tmp_path / "v.nc")
    np.testing.assert_array_equal(nodes["land_mask"], np.isnan(meant[0]).all(axis=0))
    np.testing.assert_allclose([nodes["u"], nodes["v"]], np.nan_to_num(meant), rtol=0, atol=6e-5)
    np.testing.assert_array_equal(nodes["time"], 1388534400 + 86400 * np.arange(8))
    if words is None:
        assert f"{topic.capitalize()}: " not in notes
    else:
        assert words in notes
        assert words in info(ltve, *arguments)[topic]


def merged():
    lon = np.sort([*LON[:13], *(LON[:12] + 1e-5)])
    return {**file_of(), "lon": variable("lon", lon, units="degrees_east")}


ONLY_ZEROS = "2014-01-04 is wholly missing, for it holds only zeros"
NO_DEPTHS = "depth of length 3, whose levels are not shown to be depths"
REFUSED = {
    "mask inverted": (with_mask(~ISLAND, **LAND), "", "the mask m contradicts", "--mask m=0"),
    "mask inverted on zeros": (with_mask(~ISLAND, 0, **LAND), "", "the mask m contradicts"),
    "mask upside down": (with_mask(ISLAND[::-1], **LAND), "", "the mask m contradicts"),
    "mask all land": (with_mask(ISLAND | True, 0.1, **LAND), "", "the mask m contradicts"),
    "mask unexplained": (with_mask(ISLAND), "--mask m", "does not say which", "--mask m=0"),
    "mask absent": (file_of(), "--mask m", "no input has a variable 'm'"),
    "lost frame": (file_of(with_frames(3)), "", ONLY_ZEROS, "--allow-gaps"),
    "lost frames by land": (file_of(with_frames([3, 4], velocity=with_island(0))), "", ONLY_ZEROS),
    "lost before unpacking": (packed(with_frames(3, 0.3), 1e-3, offset=0.3), "", ONLY_ZEROS),
    "lost to the end": (file_of(with_frames(slice(3, None))), "", ONLY_ZEROS),
    "lost component": (file_of(with_frames(3, components=1)), "", ONLY_ZEROS),
    "first frame lost": (file_of(with_frames(0)), "--zeros missing", "01-01 is wholly missing"),
    "tight range": (packed(CLEAN, 1e-3, **TIGHT), "", "valid range of u, -0.3 to 0.3 m/s", "%"),
    "range of speeds": (file_of(valid_min=0.0), "", "valid range of u, 0 to inf", "--valid-range"),
    "numbered layers": (layered([1, 2, 3]), "", NO_DEPTHS, "--level"),
    "fractions": (layered([0.1, 0.5, 0.9], standard_name="depth"), "", NO_DEPTHS),
    "sigma in m": (layered([1, 5, 9], units="m", long_name="Sigma level"), "", NO_DEPTHS),
    "from the bed": (layered([1, 5, 9], units="m", positive="up"), "", NO_DEPTHS),
    "no such layer": (layered([1, 2, 3]), "--level 3", "from 0 to 2"),
    "level of depths": (layered([9, 5, 1], units="m"), "--level 1", "give --depth"),
    "tripolar": (nominal(62), "", "geolon_c and geolat_c", "grid file"),
    "nominal by name": (nominal(35, long_name="h point nominal latitude"), "", "grid file"),
    "several runs": (forecast([0.0, 1.0]), "", "several forecast runs", "--prefer"),
    "frames with no times": (without(file_of(), "time"), "", "with no times", "days since"),
    "counts for dates": (timed(np.arange(8)), "", "time: it has no units"),
    "no such day": (timed(20140225 + np.arange(8)), "", "20140229 is not a date"),
    "dates in a float": (timed(np.float32(20140102 + 2 * np.arange(8))), "", "float"),
    "other text": (timed([f"day {day}" for day in range(8)]), "", "'day 0' is not a date"),
    "near repeats": (merged(), "", "near repeats, such as 10 and 10.00001"),
}


@pytest.mark.parametrize("case", REFUSED)
def test_what_is_refused(ltve, tmp_path, case):
    variables, options, *words = REFUSED[case]
    write(tmp_path / "a.nc", variables)
    message = ltve.refuses("run", "a.nc", "--duration", "4d", *options.split())
    assert all(word in message for word in words), message
    assert ",0`" not in message  # no advice to keep one index and lose the rest


def test_arrays_that_bend_between_their_corners_are_not_axes(ltve, tmp_path):
    result = ltve("info", write(tmp_path / "a.nc", in_arrays(0.01)))
    assert "regular grid" not in result.stdout
    assert "Arakawa A grid" in result.stdout


def test_one_calm_node_does_not_contradict_a_mask_on_wind(ltve, tmp_path):
    variables = with_mask(ISLAND, CLEAN, **LAND)
    variables["u"].values[0, 2, 2] = variables["v"].values[0, 2, 2] = 0
    assert "100% of which has velocity" in info(ltve, write(tmp_path / "a.nc", variables))["mask"]


def test_a_large_grid_is_judged_on_patches(ltve, tmp_path):
    lon, lat = np.arange(900) / 12, np.arange(700) / 12
    land = np.sin(lon / 5) * np.cos(lat[:, None] / 4) > 0.5
    wave = np.sin(lon + np.arange(5)[:, None, None] / 9) * np.cos(lat[:, None])
    velocity = np.int8(np.where(land, 0, 50 + 40 * wave))
    velocity[2] = 0
    variables = {
        **file_of(np.array([velocity, velocity]), range(5), scale_factor=0.01),
        "lat": variable("lat", lat, units="degrees_north"),
        "lon": variable("lon", lon, units="degrees_east"),
    }
    path = write(tmp_path / "a.nc", variables)
    nodes = as_read(ltve, path, "--domain", "0,9,0,9", "--allow-gaps")
    np.testing.assert_array_equal(nodes["land_mask"], land[:109, :109])
    assert len(nodes["time"]) == 4


def test_a_trace_beyond_the_valid_range_is_reported(ltve, tmp_path):
    velocity = cells()
    velocity[0, 2, 5, 5:7] = 1.5, 1.6
    report = info(ltve, write(tmp_path / "a.nc", file_of(velocity, valid_range=[-1.0, 1.0])))
    assert "u, -1 to 1 m/s" in report["range"] and "0.381%, on 2014-01-03" in report["range"]


def flagged(words, codes=(4, 3)):
    """Two vectors are wrong, one of them wildly so, and are flagged with `codes`."""
    velocity, flags = with_island(np.nan), np.where(ISLAND, 4, np.ones((8, 1, 1), "i1"))
    velocity[:, 2, 10, 12], velocity[:, 3, 8, 11] = 99, 1
    flags[2, 10, 12], flags[3, 8, 11] = codes
    variables = file_of(velocity, ancillary_variables="u_err, qc")
    return {**variables, "qc": variable("time lat lon", np.int8(flags), **words)}


@pytest.mark.parametrize(
    ("words", "options", "failed"),
    [
        (QARTOD, [], 1),
        (QARTOD, ["--quality", "strict"], 2),
        ({**QARTOD, "flag_values": "1, 2, 3, 4, 9"}, [], 1),
        ({"standard_name": "aggregate_quality_flag"}, [], 1),
        ({**QARTOD, "flag_meanings": "pass, not evaluated, suspect, fail, missing"}, [], 1),
        ({"flag_values": [1, 3, 4], "flag_meanings": "Good data. Not bad data. Bad data."}, [], 1),
        (COPERNICUS, [], 2),
    ],
)
def test_failed_vectors_are_filled(ltve, tmp_path, words, options, failed):
    path = write(tmp_path / "a.nc", flagged(words))
    assert info(ltve, path, *options)["quality"].startswith(f"{failed} of the 4104 vectors")
    nodes = as_read(ltve, path, *options)
    np.testing.assert_array_equal(nodes["land_mask"], ISLAND)
    assert nodes["u"][2, 10, 12] == pytest.approx(CLEAN[0, 2, 10, 12], abs=0.03)
    assert nodes["u"][3, 8, 11] == pytest.approx(CLEAN[0, 3, 8, 11] if failed == 2 else 1, abs=0.03)


def test_flagged_land_beyond_the_valid_range_stays_land_and_a_spike_is_filled(ltve, tmp_path):
    variables = flagged(QARTOD)
    velocity = np.nan_to_num([variables[name].values for name in "uv"], nan=-999)
    variables |= file_of(velocity, ancillary_variables="qc", valid_range=[-3.0, 3.0])
    nodes = as_read(ltve, write(tmp_path / "a.nc", variables))
    np.testing.assert_array_equal(nodes["land_mask"], ISLAND)
    assert nodes["u"][2, 10, 12] == pytest.approx(CLEAN[0, 2, 10, 12], abs=0.03)


def test_flags_that_are_not_used(ltve, tmp_path):
    unmatched = {**QARTOD, "flag_meanings": "pass not evaluated suspect fail missing"}
    variables = flagged(unmatched) | file_of(ancillary_variables="qc")
    assert "qc, which is not used" in info(ltve, write(tmp_path / "c.nc", variables))["quality"]
    path = write(tmp_path / "a.nc", flagged(QARTOD))
    assert "u is 99 m/s" in ltve.refuses("info", path, "--quality", "ignore")
    path = write(tmp_path / "b.nc", file_of(ancillary_variables="u_qc"))
    assert "u_qc, which is not used" in info(ltve, path)["quality"]


def write_parts(folder, *parts):
    """Each part is its days, a factor on the velocity, and perhaps a shift of its stamps."""
    for number, (days, factor, *shift) in enumerate(parts):
        variables = file_of(cells(days) * factor, np.array(days) + sum(shift))
        write(folder / f"in/{9 - number}.nc", variables)


FORECASTS = (range(5), 1), (range(2, 7), 2), (range(4, 8), 3)
NOON = (range(6), 1), (range(2, 8), 1, 0.5)
TURNS = (range(0, 8, 2), 1), (range(1, 8, 2), 1)


@pytest.mark.parametrize(
    ("parts", "prefer", "days", "factors"),
    [
        (FORECASTS, "later", range(8), [1, 1, 2, 2, 3, 3, 3, 3]),
        (FORECASTS, "earlier", range(8), [1, 1, 1, 1, 1, 2, 2, 3]),
        (((range(8), 1), ([3, 4], 2)), "later", range(8), [1, 1, 1, 2, 2, 1, 1, 1]),
        (((range(8), 1), ([1, 2, 6, 7], 2)), "later", range(8), [1, 2, 2, 1, 1, 1, 2, 2]),
        (NOON, "earlier", [*range(6), 5, 6, 7], [1] * 9),
        (TURNS, "both", range(8), [1] * 8),
    ],
)
def test_overlapping_files(ltve, tmp_path, parts, prefer, days, factors):
    write_parts(tmp_path, *parts)
    message = ltve.refuses("info", "in")
    assert "in/9.nc" in message and "in/8.nc" in message and f"--prefer {prefer}" in message
    expected = cells(days)[0] * np.array(factors)[:, None, None]
    np.testing.assert_array_equal(as_read(ltve, "in", "--prefer", prefer)["u"], expected)


def test_overlaps_that_no_preference_settles(ltve, tmp_path):
    write_parts(tmp_path, (range(4), 1), (range(4), 2))
    assert "they start together" in ltve.refuses("info", "in", "--prefer", "later")
    write_parts(tmp_path, ([0], 1), ([1], 1), ([1], 1, 0.5), ([2], 1, 0.5))
    assert "time stamps may be of two kinds" in ltve.refuses("info", "in")


def test_repeats_agree_within_their_packing_and_are_all_compared(ltve, tmp_path):
    days = range(12)
    write(tmp_path / "in/a.nc", packed(cells(days), 1e-3, days))
    write(tmp_path / "in/b.nc", packed(cells(days), 7e-4, days, offset=0.0123))
    assert info(ltve, "in")["overlap"].startswith("12 repeated frames")
    write(
        tmp_path / "in/b.nc",
        file_of(cells(days) + (np.arange(12) == 11)[:, None, None] * 2e-3, days),
    )
    assert "both hold u at 2014-01-12" in ltve.refuses("info", "in")


@pytest.mark.parametrize(
    ("files", "options"),
    [
        ([file_of(with_frames(3, velocity=with_island(0)))], "--allow-gaps"),
        ([file_of(AT_REST)], "--zeros land"),
        ([file_of(STILL_ISLE)], "--zeros water"),
        ([with_mask(~ISLAND, 0, **LAND)], "--mask m=0"),
        ([packed(CLEAN, 1e-3, **TIGHT)], "--valid-range apply"),
        ([flagged(QARTOD)], "--quality strict"),
        ([layered([1, 2, 3])], "--level 1"),
        ([nominal(35, long_name="nominal")], "--true-axes"),
        ([file_of(days=range(5)), file_of(cells(range(5)), range(3, 8))], "--prefer later"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_staged_equals_streamed(ltve, tmp_path, files, options):
    inputs = [write(tmp_path / f"{i}.nc", each) for i, each in enumerate(files)] + options.split()
    ltve("run", *inputs, *RUN, "-o", "streamed.nc")
    ltve("interpolate", *inputs, "--duration", "4d", "-o", "velocity.nc")
    ltve("run", "velocity.nc", *RUN, *["--allow-gaps"] * ("gaps" in options), "-o", "staged.nc")
    streamed, staged = read(tmp_path / "streamed.nc"), read(tmp_path / "staged.nc")
    assert streamed["ftle"].count() > 50
    for name in ("ftle", "ltve_l2", "status"):
        np.testing.assert_array_equal(staged[name], streamed[name], err_msg=name)


def test_judgements_do_not_depend_on_the_domain(ltve, tmp_path):
    """A lone zero is land by the island's evidence, and a domain of zeros is no lost frame."""
    velocity = with_island(0)
    velocity[..., 3, 20] = 0
    path = write(tmp_path / "a.nc", file_of(velocity))
    assert as_read(ltve, path, "--domain", "14,16,35,36.5")["land_mask"].sum() == 1
    velocity = cells()
    velocity[:, 3, :8] = 0
    path = write(tmp_path / "a.nc", file_of(velocity))
    assert not as_read(ltve, path, "--domain", "14,16,35,36.5")["u"][3].any()
    assert "--zeros missing" in info(ltve, path)["zeros"]


@pytest.mark.parametrize("row, column", [(0, 0), (1, 2), (6, 7), (11, 13), (37, 46)])
@pytest.mark.parametrize("rows, columns, noted", [(4, 4, True), (3, 4, False), (4, 3, False)])
def test_a_square_of_zeros_is_noted_wherever_it_lies(
    ltve, tmp_path, row, column, rows, columns, noted
):
    currents = Currents(x=np.arange(50) / 4, y=np.arange(41) / 4, days=range(8))
    for part in (currents.u, currents.v):
        part[3, row : row + rows, column : column + columns] = 0
    notes = ltve("interpolate", currents.write(tmp_path / "a.nc"), "-o", "v.nc").stderr
    assert ("many vectors are exactly 0" in notes) == noted
