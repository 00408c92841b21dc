"""The closing summary: its shares, and advice that fits."""

import re

import numpy as np
from study_support import LAND, LEFT_DOMAIN, MET_GAP, TOUCHED_LAND, Currents, island, read

WINDOW = ["--start", "2014-01-02", "--duration", "10d"]
MIDDLE = ["--region", "16,24,-1,5", *WINDOW]


def share(path, flag):
    status = read(path)["status"]
    return f"{100 * np.mean(status[status & LAND == 0] & flag != 0):.1f}%"


def test_shares_are_of_water_and_advice_fits_the_edge(ltve, tmp_path):
    source = Currents(lambda *_: (0.5, 0)).with_land(10, 14, -5, 10).write(tmp_path / "in.nc")
    for command in (["integrate", source, *WINDOW], ["fields", "trajectories.nc"]):
        lines = ltve(*command).stderr.splitlines()
        stopped = share(tmp_path / lines[-1].removeprefix("Wrote "), LEFT_DOMAIN)
        seeds = "1271 seeds (41 x 31): 22.0% on land"
        assert lines[-4:-2] == [
            "From 2014-01-02 to 2014-01-12",
            f"{seeds}; of those on water, {stopped} stopped at the edge",
        ]
        assert "--domain" not in lines[-2] and "--boundary extend" in lines[-2]
        assert "too coarse to show filaments" in lines[-5] and "--spacing 14km" in lines[-5]

    cut = ["--domain", "15,25,0,5", *WINDOW]
    ltve("interpolate", source, *cut)
    for command in (
        ["run", source, *cut],
        ["integrate", "velocity.nc", *WINDOW],
        ["fields", "trajectories.nc"],
    ):
        assert "Widen --domain" in ltve(*command).stderr

    lines = ltve(
        "run", source, *WINDOW, "--region", "16,17,0,1", "--spacing", 0.25, "-o", "a/b.nc"
    ).stderr.splitlines()
    assert lines[-4:] == [
        "Computing fields",
        "From 2014-01-02 to 2014-01-12",
        "25 seeds (5 x 5): 0.0% on land, 0.0% stopped at the edge",
        "Wrote a/b.nc",
    ]


def test_coasts_and_gaps_are_counted_and_their_options_named(ltve, tmp_path):
    currents = Currents(lambda *_: (0.5, 0)).with_land(22, 23, -90, 90)
    currents.u[2, 14, 16] = np.nan
    run = ["run", currents.write(tmp_path / "in.nc"), *MIDDLE]
    for series in ([], ["--every", "1d", "--count", 2]):
        said = ltve(*run, *series).stderr
        touched, met = (share(tmp_path / "fields.nc", flag) for flag in (TOUCHED_LAND, MET_GAP))
        assert f"{touched} touched land, {met} met a gap" in said
        assert "--gaps fill" in said and "--coast slip" in said
    said = ltve(*run, "--gaps", "fill", "--coast", "slip").stderr
    assert "met a gap" in said
    assert not re.search("--gaps|--coast|touched", said)


def test_fsle_that_is_zero_or_poorly_timed(ltve, tmp_path):
    run = ["run", island().write(tmp_path / "in.nc"), *MIDDLE, "--spacing", 0.2, "--fields", "fsle"]
    said = ltve(*run, "--fsle-ratio", 30).stderr
    fsle = read(tmp_path / "fields.nc")["fsle"]
    assert f"FSLE is 0 at {100 * np.mean(fsle[np.isfinite(fsle)] == 0):.1f}%" in said
    for series in ([], ["--every", "1d", "--count", 2]):
        said = ltve(*run, *series, "--fsle-ratio", 1.2, "--samples", 4).stderr
        advised = re.search(r"too few samples to be timed.*--samples (\d+)", said)[1]
    assert "FSLE" not in ltve(*run, "--fsle-ratio", 1.2, "--samples", advised).stderr
