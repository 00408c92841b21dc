"""`ltve fetch --source oscar-v1`: choosing frames and nodes, and ERDDAP's errors."""

import re
import socket

import numpy as np
import pytest
import xarray as xr
from erddap_stand_in import BLACKLISTED, erddap_error
from fetch_support import days, from_source, from_urls, names, world_fixture  # noqa: F401
from stand_ins import Reply, eddies, netcdf_bytes


def v1(start="2014-01-01", duration="5d", *more, domain="200,203,-1,1"):
    return from_source("oscar-v1", start, duration, "--domain", domain, *more)


@pytest.mark.parametrize(
    ("request_", "first", "last", "count"),
    [
        (("2014-01-01", "10d"), "20131217", "20140126", 9),
        (("2014-01-02", "10d"), "20131217", "20140131", 10),
        (("2014-01-11", "-10d"), "20131217", "20140126", 9),
        (("2013-12-02", "5d"), "20131202", "20131222", 5),
        (("2014-04-26", "-1d"), "20140406", "20140426", 5),
        (("2014-01-01", "5d", "--every", "5d", "--count", "3"), "20131217", "20140131", 10),
        (("2014-01-01", "5d", "--every", "5d", "--until", "2014-1-15"), "20131217", "20140131", 10),
        (("2014-01-06", "-5d", "--every", "5d", "--count", "3"), "20131217", "20140131", 10),
    ],
)
def test_takes_the_window_and_the_margin_that_exists(ltve, request_, first, last, count):
    ltve(*v1(*request_))
    found = days(ltve)
    assert (found[0], found[-1], len(found)) == (first, last, count)


@pytest.mark.parametrize(
    ("domain", "west", "east", "south", "north"),
    [
        ("-160.1,-157.5,-0.9,1", 199 + 2 / 3, 202 + 2 / 3, -1, 1),
        ("178,-178,78,90", 178, 182, 78, 80),
        ("-2,3,0,1", 358, 363, 0, 1),
        ("10,70,0,1", 10, 70, 0, 1),  # past the end of the axis, so two requests
        ("-180,180,0,1", 20, 379 + 2 / 3, 0, 1),
    ],
)
def test_covers_the_domain_with_whole_nodes(ltve, domain, west, east, south, north):
    ltve(*v1("2013-12-02", "5d", domain=domain))
    assert len(days(ltve)) == 5
    frame = xr.load_dataset(ltve.folder / "raw" / names(ltve)[1])
    lon, lat = frame.longitude.values, frame.latitude.values
    np.testing.assert_allclose(lon, np.arange(west, east + 0.1, 1 / 3), atol=1e-9)
    np.testing.assert_allclose(lat, np.arange(north, south - 0.1, -1 / 3), atol=1e-9)
    expected = eddies(np.datetime64("2013-12-07"), lon, lat)
    np.testing.assert_allclose([frame.u[0, 0], frame.v[0, 0]], expected, atol=1e-12)


def test_a_second_run_downloads_only_what_is_new_or_damaged(ltve, world):
    def downloads(*arguments):
        world.erddap.requests.clear()
        ltve(*arguments)
        return sum(request.path.endswith(".nc") for request in world.erddap.requests)

    assert downloads(*v1()) == 8
    assert downloads(*v1(domain="-160,-157,-1,1")) == 0
    assert downloads(*v1(duration="10d")) == 1
    damaged = ltve.folder / "raw" / names(ltve)[0]
    whole = damaged.read_bytes()
    damaged.write_bytes(whole[:-100])
    assert downloads(*v1()) == 1
    assert damaged.read_bytes() == whole
    assert world.erddap.sent("Authorization") == []


def test_dry_run_lists_files_and_bytes(ltve, world):
    lines = ltve(*v1(), "--dry-run").stdout.splitlines()
    assert lines[0] == "oscar_third_degree_20131217_lon200to203_lat-1to1.nc  about 1120 bytes"
    assert lines[8].startswith("8 of 8 files to download")
    assert len(world.erddap.requests) == 1
    assert not (ltve.folder / "raw").exists()
    assert (
        "_lon20to379.67_lat-80to80.nc"
        in ltve(*from_source("oscar-v1", "2014-01-01", "5d", "--dry-run")).stdout
    )


def test_a_folder_holds_one_domain_and_source(ltve):
    ltve(*v1())
    assert "another domain" in ltve.refuses(*v1("2014-03-01", domain="200,203,-1,1.1"))
    message = ltve.refuses(*from_source("oscar-v2", "2021-01-05", "1d"))
    assert "another source" in message
    assert "-o" in message


@pytest.mark.parametrize("start", ["2014-04-25", "2020-01-01", "2013-11-30"])
def test_dates_beyond_the_holdings_point_to_v2(ltve, start):
    message = ltve.refuses(*v1(start))
    assert "holds 2013-12-02 to 2014-04-26" in message
    assert "--source oscar-v2" in message


def test_a_gap_that_run_accepts_is_fetched_with_a_note(ltve, world):
    world.oscar.days = np.delete(world.oscar.days, 7)
    assert "no data for 2014-01-06" in ltve(*v1(duration="10d")).stderr
    assert len(days(ltve)) == 8
    ltve("run", "raw", "--start", "2014-01-01", "--duration", "10d")


def test_a_longer_gap_is_refused_with_every_way_round_it(ltve, world):
    world.oscar.days = np.delete(world.oscar.days, [3, 7, 8, 12, 13, 14])
    message = ltve.refuses(*v1(duration="15d"))
    assert "skips from 2014-01-01 to 2014-01-16" in message
    assert "holds 2013-12-02 to 2014-01-01, 2014-01-16 to 2014-01-26, 2014-02-15 to" in message
    assert "complete window has --start 2014-02-15" in message
    assert "--start 2013-12-17 has only short gaps" in message
    assert "--allow-gaps" in message
    assert "--source oscar-v2" in message
    assert "gap" not in ltve(*v1("2014-02-15", "15d")).stderr
    assert "--start 2014-03-02" in ltve.refuses(*v1("2014-02-20", "-15d"))
    assert "no window of that length" in ltve.refuses(*v1(duration="100d"))
    assert "no data for 2014-01-06" in ltve(*v1(duration="15d"), "--allow-gaps").stderr


def test_fetch_and_run_agree_on_a_sparse_time_axis(ltve, world):
    """As on the real server, 42% of the frames are missing. Every window is tried."""
    everything = np.datetime64("2013-12-02") + np.timedelta64(5, "D") * np.arange(40)
    world.oscar.days = np.sort(np.random.default_rng(4).choice(everything, 23, replace=False))
    verdicts = []
    for start in world.oscar.days[:-4:2]:
        verdicts.append(ltve.attempt(*v1(start, "20d"), "--dry-run").returncode)
        ltve(*v1(start, "20d"), "--allow-gaps")
        run = ltve.attempt("run", "raw", "--start", start, "--duration", "20d", "--samples", 2)
        assert run.returncode == verdicts[-1], run.stderr
    assert set(verdicts) == {0, 1}


def test_dry_run_tells_where_the_gaps_are(ltve, world):
    assert "window is complete" in ltve(*v1(), "--dry-run").stdout
    world.oscar.days = np.delete(world.oscar.days, [7, 10, 11])
    lines = ltve(*v1(duration="35d"), "--dry-run", "--allow-gaps").stdout.splitlines()
    assert lines[-3:] == [
        "Gap from 2014-01-01 to 2014-01-11",
        "Gap from 2014-01-16 to 2014-01-31, which needs --allow-gaps",
        "The window can be had, with 2 gaps: 2014-01-01 to 2014-02-05",
    ]
    assert "2014-01-16 to 2014-01-31" in ltve.refuses(*v1(duration="35d"), "--dry-run")


def test_a_snapped_date_is_discarded(ltve, world):
    listed = world.oscar.column("time")
    world.erddap.fail(Reply(200, listed), when=".csv")
    world.oscar.days = np.delete(world.oscar.days, 3)
    message = ltve.refuses(*v1())
    assert "20131217" in message
    assert "it is of 2013-12-12, but 2013-12-17 was asked for" in message


def test_wrong_days_already_in_the_folder_are_replaced(ltve):
    ltve(*v1(duration="30d"))
    paths = [ltve.folder / "raw" / name for name in names(ltve)]
    right = [path.read_bytes() for path in paths]
    for wrong in (4, 12):  # in the next window, and beyond it
        paths[wrong].write_bytes(right[0])
    assert "2 downloaded" in ltve(*v1()).stderr
    assert [path.read_bytes() for path in paths] == right


def test_erddap_gets_one_request_at_a_time(ltve, world):
    assert "one request at a time" in ltve(*v1(), "--jobs", 8).stderr
    cuts = [request.target for request in world.erddap.requests[1:]]
    ltve(*from_urls(*(world.erddap.url + cut for cut in cuts)), "-o", "by-url")
    assert len(list((ltve.folder / "by-url").glob("*.nc"))) == 8


def test_a_server_that_is_short_of_memory_is_asked_again(ltve, world):
    world.erddap.fail(erddap_error(413, "Your query produced too much data."), 2, when=".nc")
    ltve(*v1())
    world.erddap.fail(erddap_error(413, "Out of memory"), when=".nc")
    assert "after 5 attempts; ask for a smaller --domain" in ltve.refuses(*v1("2014-03-01"))


@pytest.mark.parametrize(
    ("reply", "quoted", "advice"),
    [
        (erddap_error(404, "Currently unknown datasetID=jplOscar"), "unknown datasetID", "later"),
        (erddap_error(404, "Your query produced no matching results."), "no matching", "oscar-v2"),
        (erddap_error(503, r"Start=\"2015\" is above the axis maximum"), '"2015"', "--start"),
        (erddap_error(500, "Your query produced too much data."), "too much", "smaller --domain"),
        (erddap_error(400, "Query error: variable=u not found"), "u not found", "LTVE_ERDDAP_URL"),
        (erddap_error(403, BLACKLISTED), "admin@example.org", "email its administrator"),
        (Reply(500, b"<html><p><b>message</b> Query error: old</p>"), "Query error: old", "check"),
    ],
)
def test_erddap_errors_are_quoted_and_not_retried(ltve, world, reply, quoted, advice):
    world.erddap.fail(reply, when=".nc")
    message = ltve.refuses(*v1(), "--jobs", 1)
    assert quoted in message
    assert advice in message.rpartition(");")[2]
    assert len(world.erddap.requests) == 2


@pytest.mark.parametrize(
    ("body", "expected"),
    [(b"time\nUTC\nsoon\n", "line 3"), (b"", "no data"), (b"<html>Wi-Fi sign-in", "HTML page")],
)
def test_a_bad_list_of_times_is_refused(ltve, world, body, expected):
    world.erddap.fail(Reply(200, body))
    assert expected in ltve.refuses(*v1())


def test_a_subset_of_the_wrong_place_is_discarded(ltve, world):
    oscar = world.oscar
    elsewhere = oscar.dataset(oscar.days[:1], oscar.lon[:10], oscar.lat[:7])
    world.erddap.fail(Reply(200, netcdf_bytes(elsewhere)), when=".nc")
    assert "from 20 to 23, but 10 from 200 to 203 were asked for" in ltve.refuses(*v1())


def test_a_refused_connection_says_what_to_check(ltve):
    with socket.socket() as deaf:  # bound, but not listening
        deaf.bind(("127.0.0.1", 0))
        url = f"http://127.0.0.1:{deaf.getsockname()[1]}"
        message = ltve.refuses(*v1(), env={"LTVE_ERDDAP_URL": url})
    assert url in message
    assert "after 5 attempts" in message
    assert "check the network" in message


@pytest.mark.parametrize(
    ("arguments", "expected"),
    [
        (("fetch", "-o", "raw"), "either --source"),
        (("fetch", "--source", "oscar-v1"), "-o"),
        (("fetch", "--source", "oscar-v1", "-o", "raw"), "needs --start and --duration"),
        (from_source("oscar-v2-interum", "2021-01-01", "1d"), "oscar-v2-interim"),
        (v1("2014-01-01", "5d", "--count", "3"), "needs --every"),
        (v1("2014-01-01", "5d", "--every", "1d", "--until", "2013-01-01"), "never reach --until"),
        (v1("2014-01-01", "1e9d"), "between the years"),
        (v1("2014-01-01", "5d", "--jobs", "9"), "at most 8"),
    ],
)
def test_wrong_usage_contacts_nobody(ltve, world, arguments, expected):
    assert expected in ltve.refuses(*arguments, status=2)
    assert world.erddap.requests == world.nasa.cmr.requests == []


def test_a_domain_beyond_the_grid_is_refused(ltve):
    assert "latitudes -80 to 80" in ltve.refuses(*v1(domain="0,10,82,88"))


def test_help_names_every_source_and_variable(ltve):
    text = ltve("fetch", "--help").stdout
    choices = ltve.refuses(*from_source("?", "2021-01-01", "1d"), status=2)
    sources = re.findall(r"oscar[\w-]+", choices)
    assert len(sources) == 4
    for word in (
        *sources,
        "noaa-altimetry",
        "LTVE_ERDDAP_URL",
        "LTVE_CMR_URL",
        "LTVE_EARTHDATA_HOSTS",
    ):
        assert f"  {word} " in text
