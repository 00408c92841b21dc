"""`ltve fetch --source oscar-v2`: the catalogue, logging in, whole granules and subsets."""

import base64
import gzip
import hashlib
import json
from dataclasses import replace

import netCDF4
import numpy as np
import pytest
from fetch_support import cut_after, days, from_source, from_urls, names, world_fixture  # noqa: F401
from stand_ins import (
    PASSWORD,
    SIGNATURE,
    TOKEN,
    USERNAME,
    Reply,
    eddies,
    granule_bytes,
    hyrax_error,
    json_reply,
    netcdf_bytes,
    oscar_v2,
    redirect,
)

FIRST = "oscar_currents_final_20210101.nc"
FIRST_BYTES = granule_bytes(np.datetime64("2021-01-01"))
BY_PASSWORD = {
    "EARTHDATA_TOKEN": "",
    "EARTHDATA_USERNAME": USERNAME,
    "EARTHDATA_PASSWORD": PASSWORD,
}


def v2(start="2021-01-01", duration="1d", *more, source="oscar-v2"):
    return from_source(source, start, duration, *more)


def data_link(record):
    return next(link for link in record["RelatedUrls"] if link["Type"] == "GET DATA")


def data_entry(record):
    return record["DataGranule"]["ArchiveAndDistributionInformation"][0]


def assert_granules_arrived(ltve, nasa):
    assert days(ltve) == [f"2021010{day}" for day in range(1, 6)]
    for name in names(ltve):
        assert (ltve.folder / "raw" / name).read_bytes() == nasa.files.contents[name]
    for server in (nasa.cmr, nasa.storage):
        assert server.sent("Authorization") == server.sent("Cookie") == []


@pytest.mark.parametrize("tier", ["final", "interim", "nrt"])
def test_a_token_fetches_granules_once(ltve, world, tier):
    arguments = v2(source=f"oscar-v2-{tier}".removesuffix("-final"))
    ltve(*arguments, env={"EARTHDATA_TOKEN": f"{TOKEN}\r\n"})
    assert_granules_arrived(ltve, world.nasa)
    assert names(ltve)[0] == f"oscar_currents_{tier}_20210101.nc"
    assert "0 downloaded, 5 already there" in ltve(*arguments).stderr
    assert len(world.nasa.gateway.requests) == 5


def test_a_password_goes_only_to_the_login_host_and_only_once(ltve, world):
    ltve(*v2(), "--jobs", 1, env=BY_PASSWORD)
    assert_granules_arrived(ltve, world.nasa)
    assert len(world.nasa.login.requests) == 1
    assert world.nasa.gateway.sent("Authorization") == []


@pytest.mark.parametrize(
    ("file", "entry"), [(".netrc", "machine 127.0.0.1"), ("elsewhere", "default")]
)
def test_netrc_is_read_for_the_login_host_alone(ltve, world, file, entry):
    (ltve.folder / file).write_text(f'{entry} login {USERNAME} password "{PASSWORD}"\n', "utf-8")
    ltve(*v2(), env={"EARTHDATA_TOKEN": "", "NETRC": "" if file == ".netrc" else file})
    assert_granules_arrived(ltve, world.nasa)
    assert world.nasa.gateway.sent("Authorization") == []


@pytest.mark.parametrize(
    ("env", "expected"),
    [
        ({"EARTHDATA_TOKEN": ""}, "set EARTHDATA_TOKEN, or EARTHDATA_USERNAME"),
        ({"EARTHDATA_TOKEN": "secret-of-old"}, "expired: generate a new token at https://urs"),
        ({**BY_PASSWORD, "EARTHDATA_PASSWORD": "secret-typo"}, "not accept EARTHDATA_USERNAME"),
    ],
)
def test_failed_logins_say_what_to_do_and_keep_secrets(ltve, env, expected):
    message = ltve.refuses(*v2(), env=env)
    assert expected in message
    assert "secret" not in message
    assert "?" not in message


@pytest.mark.parametrize(
    ("env", "expected"),
    [
        ({"EARTHDATA_TOKEN": "a\r\nb"}, "the token alone"),
        ({**BY_PASSWORD, "EARTHDATA_PASSWORD": ""}, "set both"),
    ],
)
def test_malformed_credentials_are_not_sent(ltve, world, env, expected):
    assert expected in ltve.refuses(*v2(), env=env, status=2)
    assert world.nasa.login.requests == world.nasa.gateway.sent("Authorization") == []


def assert_each_file_is_of_its_day(ltve):
    for day, name in zip(days(ltve), names(ltve)):
        with netCDF4.Dataset(ltve.folder / "raw" / name) as frame:
            assert frame["time"][0] == 11323 + int(day) - 20210101


@pytest.mark.parametrize("lifetime", [1, 2])
def test_logins_that_overlap_keep_to_their_own_files(ltve, world, lifetime):
    world.nasa.hyrax.lifetime, world.nasa.hyrax.longest_delay = lifetime, 0.01
    notes = ltve(*v2(duration="19d"), "--domain", "1,2,0,1", "--jobs", 6, env=BY_PASSWORD).stderr
    assert len(days(ltve)) == 20
    assert_each_file_is_of_its_day(ltve)
    assert "again" not in notes


def test_a_reply_of_another_day_is_never_kept(ltve, world):
    other_day = oscar_v2(np.datetime64("2021-01-02"), slice(4, 9), slice(359, 364))
    world.nasa.opendap.fail(Reply(200, netcdf_bytes(other_day)), times=3, when="20210101")
    arguments = (*v2(), "--domain", "1,2,0,1", "--jobs", 1)
    assert "it is of 2021-01-02, but 2021-01-01 was asked for" in ltve.refuses(*arguments)
    ltve(*arguments)
    assert_each_file_is_of_its_day(ltve)

    world.nasa.files.contents[FIRST] = granule_bytes(np.datetime64("2021-01-02"))
    assert "it is of 2021-01-02" in ltve.refuses(*v2(), "--jobs", 1, "-o", "whole")


def test_a_wrong_day_far_from_the_window_is_replaced_too(ltve):
    ltve(*v2(), "--domain", "1,2,0,1")
    first, second = (ltve.folder / "raw" / name for name in names(ltve)[:2])
    first.write_bytes(second.read_bytes())
    assert first.name in ltve(*v2("2021-01-19"), "--domain", "1,2,0,1").stderr
    assert len(days(ltve)) == 10
    assert_each_file_is_of_its_day(ltve)


def token_until(seconds):
    claims = json.dumps({"uid": "secret???>>>", "exp": seconds}).encode()
    return f"eyJ0.{base64.urlsafe_b64encode(claims).decode().rstrip('=')}.secret"


def test_an_expired_token_is_noticed_before_any_request(ltve, world):
    env = {"EARTHDATA_TOKEN": token_until(1700006400)}
    for arguments in (v2(), from_urls(f"{world.nasa.gateway.url}/protected/{FIRST}")):
        message = ltve.refuses(*arguments, env=env)
        assert "EARTHDATA_TOKEN expired on 2023-11-15" in message
        assert "secret" not in message
    assert world.nasa.cmr.requests == world.nasa.gateway.requests == []
    assert "expired on 2023-11-15" in ltve(*v2(), "--dry-run", env=env).stderr
    ltve(*from_source("oscar-v1", "2014-01-01", "1d", "--domain", "0,1,0,1"), env=env)


def test_hyrax_is_quoted_by_its_reason(ltve, world):
    arguments = (*v2(), "--domain", "1,2,0,1", "--jobs", 1)
    message = ltve.refuses(*arguments, env={"EARTHDATA_TOKEN": token_until(4e9)})
    assert 'HTTP 500 (Earthdata Login refused the token "***' in message
    assert "generate a new token" in message
    assert "secret" not in message
    assert len(world.nasa.opendap.requests) == 1
    world.nasa.opendap.fail(hyrax_error(400, "No variable 'u' if i < 0"), times=1)
    assert "HTTP 400 (No variable 'u' if i < 0)" in ltve.refuses(*arguments)
    world.nasa.opendap.fail(hyrax_error(500, "The back end is restarting"), times=1)
    assert "(The back end is restarting); trying again" in ltve(*arguments).stderr


def test_a_login_page_with_status_200_is_not_data(ltve, world):
    world.nasa.login.fail(Reply(200, b"\n<!DOCTYPE html><title>Earthdata Login</title>"))
    message = ltve.refuses(*v2(), env=BY_PASSWORD)
    assert "HTML page came instead of data" in message
    assert "check them by signing in" in message


def test_an_unaccepted_eula_shows_where_to_accept_it(ltve, world):
    page = f"{world.nasa.login.url}/approve_app?client_id=abc"
    refusal = json_reply(403, error_description="EULA Acceptance Failure", resolution_url=page)
    world.nasa.gateway.fail(Reply(401, b"<title>Could Not Login</title>the EULA"), when="/login")
    assert "accept the data's licence" in ltve.refuses(*v2(), env=BY_PASSWORD)
    world.nasa.gateway.fail(refusal)
    message = ltve.refuses(*v2())
    assert page in message
    assert "accept the data's licence" in message


@pytest.mark.parametrize("env", [{}, BY_PASSWORD])
def test_hosts_that_replies_name_get_no_credentials(ltve, world, env):
    nasa, stranger = world.nasa, world.serve(lambda _: Reply(401))
    nasa.gateway.fail(redirect(f"{stranger.url}/oauth/authorize"))
    assert "LTVE_EARTHDATA_HOSTS" in ltve.refuses(*v2(), env=env)
    nasa.edit_record = lambda record: data_link(record).update(
        URL=data_link(record)["URL"].replace(nasa.gateway.host, stranger.host)
    )
    assert stranger.host in ltve.refuses(*v2(), env=env)
    assert {request.path.split("/")[1] for request in stranger.requests} == {"oauth", "protected"}
    assert stranger.sent("Authorization") == []


def test_a_signed_link_is_renewed_and_never_shown(ltve, world):
    nasa = world.nasa
    expired = Reply(403, f"<Message>Expired: /a.nc?Signature={SIGNATURE}</Message>".encode())
    nasa.storage.fail(expired, times=1)
    nasa.storage.fail(cut_after(999), when=FIRST, times=2)
    notes = ltve(*v2()).stderr
    assert "Expired" in notes
    assert "secret" not in notes
    assert_granules_arrived(ltve, nasa)
    assert len(nasa.gateway.requests) == 8


def test_pages_are_followed(ltve, world):
    world.nasa.page_size = 4
    ltve(*v2("2021-01-10T12:00", "-2d"))
    assert days(ltve) == [f"202101{day:02}" for day in range(5, 15)]
    assert world.nasa.cmr.sent("CMR-Search-After") == ['["pocloud",4]', '["pocloud",8]']


def test_a_partial_search_is_an_error(ltve, world):
    world.nasa.cmr.fail(lambda reply: replace(reply, headers={**reply.headers, "cmr-hits": 9}))
    assert "counted 9 granules (CMR-Hits) but listed 6; try again" in ltve.refuses(*v2())


@pytest.mark.parametrize(
    ("reply", "expected"),
    [
        (Reply(200, b'{"hits": 1, "items": ['), "not valid JSON"),
        (Reply(200, b'{"feed": {}}'), "not a list of granules"),
        (json_reply(200, hits=1, items=[{"umm": {"GranuleUR": "g"}}]), "'g' has no https link"),
        (json_reply(400, errors=["Parameter [x] was not recognized."]), "[x] was not recognized"),
        (Reply(200, gzip.compress(b" " * 40_000_000), {"Content-Encoding": "gzip"}), "larger than"),
    ],
)
def test_bad_catalogue_replies_are_refused(ltve, world, reply, expected):
    world.nasa.cmr.fail(reply)
    assert expected in ltve.refuses(*v2())


def test_no_hits_points_to_the_other_tiers(ltve):
    message = ltve.refuses(*v2("2030-01-01"))
    assert "no data from 2030-01-01 to 2030-01-02" in message
    assert "oscar-v2-interim" in message


def test_a_missing_day_is_named_unless_it_is_only_margin(ltve, world):
    world.nasa.days.remove(np.datetime64("2021-01-08"))
    for window in (("2021-01-05", "6d"), ("2021-01-07", "1h"), ("2021-01-08", "1d")):
        assert "no data for 2021-01-08" in ltve(*v2(*window), "--dry-run").stderr
    assert "no data for 2021-01-21" in ltve.refuses(*v2("2021-01-19", "5d"))
    assert "no data" not in ltve(*v2("2021-01-05", "2d")).stderr
    assert days(ltve)[-3:] == ["20210109", "20210110", "20210111"]


def test_a_window_inside_a_long_gap_is_told_what_lies_around_it(ltve, world):
    del world.nasa.days[3:15]
    message = ltve.refuses(*v2("2021-01-10", "1d"))
    assert "skips from 2021-01-03 to 2021-01-16" in message
    assert "complete window has --start 2021-01-16" in message
    ltve(*v2("2021-01-10", "1d"), "--allow-gaps")
    assert len(days(ltve)) == 7


def test_tiers_are_never_mixed(ltve, world):
    ltve(*v2())
    assert "another source or tier" in ltve.refuses(*v2("2021-01-15", source="oscar-v2-nrt"))
    assert "another domain" in ltve.refuses(*v2(), "--domain", "0,1,0,1")
    world.nasa.edit_record = lambda record: data_link(record).update(
        URL=data_link(record)["URL"].replace("final_20210103", "nrt_20210103")
    )
    assert "oscar_currents_nrt_20210103.nc" in ltve.refuses(*v2())


@pytest.mark.parametrize(
    "name", ["..%2Fescape.nc", f"{FIRST}%2F..%2F..%2Fx.nc", "%2e%2e", "a%00.nc"]
)
def test_a_server_cannot_name_a_file_outside_the_folder(ltve, world, name):
    url = f"{world.nasa.gateway.url}/{name}"
    world.nasa.edit_record = lambda record: data_link(record).update(URL=url)
    assert "safe file name" in ltve.refuses(*v2())


@pytest.mark.parametrize(
    ("change", "expected"),
    [
        ({"Checksum": {"Algorithm": "MD5", "Value": "0" * 32}}, "MD5 checksum is"),
        ({"Checksum": {"Algorithm": "SHA-256", "Value": "0" * 64}}, "SHA256 checksum is"),
        ({"SizeInBytes": 12345}, "the catalogue says 12345"),
    ],
)
def test_a_file_unlike_its_record_is_discarded(ltve, world, change, expected):
    world.nasa.edit_record = lambda record: data_entry(record).update(change)
    message = ltve.refuses(*v2(), "--jobs", 1)
    assert FIRST in message
    assert expected in message
    assert "try again later" in message
    assert len(world.nasa.storage.requests) == 2


def test_other_checksums_pass_and_absent_ones_are_noted(ltve, world):
    def edit(record):
        digest = hashlib.sha512(FIRST_BYTES).hexdigest().upper()
        entry = data_entry(record)
        entry["Checksum"] = {"Algorithm": "SHA-512", "Value": digest}
        if entry["Name"] != FIRST:
            del entry["Checksum"], entry["SizeInBytes"]

    world.nasa.edit_record = edit
    assert "no usable checksum for 4 of the 5" in ltve(*v2()).stderr
    assert_granules_arrived(ltve, world.nasa)


def test_a_checksum_makes_resuming_safe_without_an_etag(ltve, world):
    nasa = world.nasa
    nasa.files.validator = None
    nasa.storage.fail(Reply(200, b"x" * len(FIRST_BYTES), cut_at=999), when=FIRST, times=1)
    ltve(*v2())
    assert nasa.storage.sent("Range") == ["bytes=999-"]
    assert_granules_arrived(ltve, nasa)


def test_a_reprocessed_granule_is_fetched_again(ltve, world):
    ltve(*v2())
    finer = oscar_v2(np.datetime64("2021-01-01"), slice(0, 1440, 16), slice(0, 719, 16))
    world.nasa.files.contents[FIRST] = netcdf_bytes(finer)
    assert "1 downloaded" in ltve(*v2()).stderr
    assert_granules_arrived(ltve, world.nasa)


def test_dry_run_needs_no_account(ltve, world):
    lines = ltve(*v2(), "--dry-run", env={"EARTHDATA_TOKEN": ""}).stdout.splitlines()
    assert lines[0] == f"{FIRST}  {len(FIRST_BYTES)} bytes"
    assert world.nasa.gateway.requests == []


@pytest.mark.parametrize(
    ("domain", "west", "east", "env"),
    [
        ("-152,-149.9,30.1,32", 208, 210.25, {}),
        ("-2.1,1,30.1,32", -2.25, 1, {}),
        ("358,0,30.1,32", -2, 0, BY_PASSWORD),
    ],
)
def test_opendap_gives_one_file_a_day_on_one_grid(ltve, world, domain, west, east, env):
    ltve(*v2(), "--domain", domain, env=env)
    assert len(days(ltve)) == 5
    for day, name in zip(world.nasa.days, names(ltve)):
        with netCDF4.Dataset(ltve.folder / "raw" / name) as frame:
            lon, lat = frame["lon"][:].filled(np.nan), frame["lat"][:].filled(np.nan)
            np.testing.assert_array_equal(lon, np.arange(west, east + 0.1, 0.25))
            np.testing.assert_array_equal(lat, np.arange(30, 32.1, 0.25))
            np.testing.assert_allclose([frame["u"][0].T, frame["v"][0].T], eddies(day, lon, lat))
            assert frame.institution == "Océan & Espace"
            assert frame["u"]._FillValue == -999
        assert b"secret" not in (ltve.folder / "raw" / name).read_bytes()
    assert "0 downloaded" in ltve(*v2(), "--domain", domain).stderr
    assert world.nasa.storage.requests == []


def test_halves_of_different_days_are_not_joined(ltve, world):
    for time, expected in (("2000-01-01", "is of 2000"), ("2021-01-01T12", "not of one frame")):
        other = oscar_v2(np.datetime64(time), slice(0, 5), slice(359, 364))
        world.nasa.opendap.fail(Reply(200, netcdf_bytes(other)), times=2, when="%5B0:4%5D")
        assert expected in ltve.refuses(*v2(), "--domain", "-1,1,0,1", "--jobs", 1)


def test_a_subset_needs_an_opendap_link(ltve, world):
    world.nasa.edit_record = lambda record: record["RelatedUrls"].pop()
    assert "leave out --domain" in ltve.refuses(*v2(), "--domain", "0,1,0,1")
