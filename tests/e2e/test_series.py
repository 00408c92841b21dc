"""Series of windows, and resuming them."""

import os
import resource
import shutil
import signal

import numpy as np
import pytest
from conftest import SANITIZED
from study_support import (
    ALL_FIELDS,
    Currents,
    assert_same_values,
    attributes,
    fields_from,
    interrupt,
    is_writing,
    island,
    peak_megabytes,
    read,
)

WINDOW = ["--duration", "4d", "--samples", 5]
SERIES = ["run", "raw", *WINDOW, "--every", "1d"]


@pytest.fixture
def raw(tmp_path):
    return island().write_each(tmp_path / "raw")


def parts(folder):
    return list(folder.glob("fields.nc.parts/window-*"))


def assert_equals_unbroken(ltve, *command):
    ltve(*command, "-o", "unbroken.nc")
    assert_same_values(read(ltve.folder / "fields.nc"), read(ltve.folder / "unbroken.nc"))
    found, expected = (attributes(ltve.folder / name) for name in ("fields.nc", "unbroken.nc"))
    del found["history"], expected["history"]
    assert_same_values(found, expected)
    assert not (ltve.folder / "fields.nc.parts").exists()


@pytest.mark.parametrize(
    ("window", "starts"),
    [
        ("--duration 4d", [0, 4.5, 9, 13.5, 18]),
        ("--duration -4d", [4, 8.5, 13, 17.5, 22]),
        ("--duration 30d --steady", [0, 4.5, 9, 13.5, 18]),
    ],
)
def test_each_window_equals_the_single_run(ltve, tmp_path, window, starts):
    currents = island()
    currents.u[:7, 5:8, 5:8] = np.nan  # ice, which is land to the first windows alone
    currents.u[8:] *= 4  # so that the default step changes
    source = currents.write(tmp_path / "in.nc")
    options = [source, *window.split(), "--samples", 5, "--fields", ALL_FIELDS, "--order", 2]
    ltve("run", *options, "--every", "108h", "-o", "series.nc")
    series = read(tmp_path / "series.nc")
    assert (series["time"] - 16071).tolist() == starts
    for index, start in enumerate(starts):
        date = np.datetime64("2014-01-01T00") + int(24 * start)
        single = fields_from(ltve, *options, "--start", date)
        for name in [*ALL_FIELDS.split(","), "status", "time_bnds"]:
            np.testing.assert_array_equal(series[name][index], single[name].squeeze(), name)
    assert sorted(os.listdir(tmp_path)) == ["fields.nc", "in.nc", "series.nc"]


@pytest.mark.parametrize(
    ("end", "count"),
    [("--count 1", 1), ("--until 2014-01-04", 4), ("--until 2014-01-03T23:00", 3), ("", 19)],
)
def test_number_of_windows(ltve, tmp_path, raw, end, count):
    ltve(*SERIES, *end.split(), "--spacing", 5)
    assert (read(tmp_path / "fields.nc")["time"] - 16071).tolist() == list(range(count))


def test_series_of_an_analytic_flow(ltve, tmp_path):
    flow = ["--flow", "double-gyre", "--spacing", 0.1, "--duration", 2]
    ltve("run", *flow, "--every", 0.1, "--until", 0.1, "-o", "series.nc")
    ltve("run", *flow, "--every", 0.1, "--until", 0.3, "-o", "series.nc", "--resume")
    series = read(tmp_path / "series.nc")
    assert len(series["time"]) == 4
    np.testing.assert_array_equal(
        series["ftle"][2], fields_from(ltve, *flow, "--start", 0.2)["ftle"]
    )


@pytest.mark.skipif(SANITIZED, reason="the sanitizer holds on to freed memory")
def test_memory_is_flat_over_a_long_series(ltve, tmp_path):
    currents = Currents(x=np.linspace(10, 30, 150), y=np.linspace(-5, 10, 150), days=range(120))
    source = currents.write(tmp_path / "in.nc")
    series = ["run", source, *WINDOW, "--spacing", 1, "--every", "2d", "--count"]
    short, long = (peak_megabytes(ltve, *series, count) for count in (6, 58))
    source.unlink()
    assert long - short < 8  # keeping the frames would take 40 MB more


def test_more_files_than_may_be_open(ltve, tmp_path):
    currents = Currents(x=range(10, 16), y=range(6), days=range(150))
    currents.write_each(tmp_path / "raw")

    def few_files():
        resource.setrlimit(resource.RLIMIT_NOFILE, (32, 32))

    options = ["--duration", "40d", "--samples", 3, "--every", "3d"]
    ltve("run", "raw", *options, "--count", 35, preexec_fn=few_files)
    ltve("run", "raw", *options, "--resume", preexec_fn=few_files)
    ltve("run", currents.write(tmp_path / "one.nc"), *options, "-o", "expected.nc")
    assert_same_values(read(tmp_path / "fields.nc"), read(tmp_path / "expected.nc"))


def stop_series(ltve, command, ready, number=signal.SIGKILL):
    """Leaves a series unfinished, with the output as it was."""
    output = ltve.folder / "fields.nc"
    earlier = output.read_bytes() if output.exists() else None
    for _ in range(20):  # on a busy machine the signal can come too late
        interrupt([ltve.path, *command, "--threads", 1, "-q"], ltve.folder, ready, number)
        if (output.read_bytes() if output.exists() else None) == earlier:
            return
        output.write_bytes(earlier) if earlier else output.unlink()
        shutil.rmtree(ltve.folder / "fields.nc.parts", ignore_errors=True)
    pytest.fail("the series always finished before the signal")


@pytest.mark.parametrize("number", [signal.SIGKILL, signal.SIGTERM])
def test_resuming_after_kills_equals_an_unbroken_run(ltve, tmp_path, raw, number):
    moments = [
        (tmp_path / "fields.nc.parts").exists,
        lambda: len(parts(tmp_path)) >= 2,
        lambda: is_writing(tmp_path / "fields.nc.parts", "window-00000[5-9]*"),
        lambda: is_writing(tmp_path, "fields.nc"),  # while joining
    ]
    finished = {}
    for ready in moments:
        stop_series(ltve, [*SERIES, "--resume"], ready, number)
        finished = {path: read(path) for path in parts(tmp_path)}
    assert len(finished) == 19
    assert "Kept 19 of 19" in ltve(*SERIES, "--resume").stderr
    assert sorted(os.listdir(tmp_path)) == ["fields.nc", "raw"]
    assert_equals_unbroken(ltve, *SERIES)


def test_a_killed_replacement_is_resumed_and_not_the_old_output(ltve, tmp_path, raw):
    ltve(*SERIES, "--count", 2, "--order", 2)
    stop_series(ltve, SERIES, lambda: len(parts(tmp_path)) >= 2)
    kept = len(parts(tmp_path))
    assert f"Kept {kept} of" in ltve(*SERIES, "--resume").stderr
    assert_equals_unbroken(ltve, *SERIES)


def test_forgetting_resume_and_stopping_does_not_cost_the_finished_series(ltve, tmp_path, raw):
    ltve(*SERIES, "--count", 15)
    stop_series(ltve, SERIES, lambda: len(parts(tmp_path)) >= 1, signal.SIGTERM)
    kept = max(15, len(parts(tmp_path)))
    assert f"Kept {kept} of" in ltve(*SERIES, "--resume").stderr
    assert_equals_unbroken(ltve, *SERIES)


def test_a_refused_run_does_not_cost_the_finished_series(ltve, raw):
    ltve(*SERIES, "--count", 3)
    assert "wholly on land" in ltve.refuses(*SERIES, "--region", "19,21,1,3")
    assert "Kept 3 of" in ltve(*SERIES, "--count", 4, "--resume").stderr


def test_unfinished_parts_of_other_settings(ltve, tmp_path, raw):
    stop_series(ltve, [*SERIES, "--order", 2], lambda: len(parts(tmp_path)) >= 2)
    before = set(parts(tmp_path))
    assert "order was 2" in ltve.refuses(*SERIES, "--resume")
    assert set(parts(tmp_path)) == before
    assert "Discarding" in ltve(*SERIES, "--count", 3).stderr
    assert_equals_unbroken(ltve, *SERIES, "--count", 3)


@pytest.mark.parametrize(
    ("options", "before", "after", "kept"),
    [
        ("--every 1d", 11, 19, 5),  # the windows that end by day 8 had all three margin frames
        ("--every 1d --duration -4d", 11, 19, 5),
        ("--every 1d --steady", 15, 23, 15),
        ("--every 1d --count 11", 11, 11, 5),
    ],
)
def test_newer_data_extends_a_finished_series(ltve, tmp_path, options, before, after, kept):
    command = ["run", "raw", *WINDOW, "--spacing", 2, *options.split()]
    island().write_each(tmp_path / "raw", range(8))
    ltve(*command)
    assert len(read(tmp_path / "fields.nc")["time"]) == before
    island().write_each(tmp_path / "raw", range(8, 12))
    assert f"Kept {kept} of {after} " in ltve(*command, "--resume").stderr
    assert len(attributes(tmp_path / "fields.nc")["history"].splitlines()) == 2
    assert_equals_unbroken(ltve, *command)


def test_a_kill_while_extending_keeps_the_earlier_series(ltve, tmp_path, raw):
    ltve(*SERIES, "--count", 4)
    stop_series(ltve, [*SERIES, "--resume"], lambda: len(parts(tmp_path)) >= 2)
    kept = 4 + len(parts(tmp_path))
    assert f"Kept {kept} of" in ltve(*SERIES, "--resume").stderr
    assert_equals_unbroken(ltve, *SERIES)


def test_different_settings_are_refused_by_name(ltve, tmp_path, raw):
    command = [*SERIES, "--count", 3, "--fields", "ftle,fsle", "--resume"]
    ltve(*command)
    earlier = (tmp_path / "fields.nc").read_bytes()
    for change, name in {
        "--order 2": "order was 1",
        "--samples 6": "samples was 5",
        "--spacing 1": "spacing was 0.5",
        "--region 12,28,0,5": "region was",
        "--domain 12,28,0,5": "domain was",
        "--start 2014-01-02": "start was 2014-01-01",
        "--duration 5d": "duration was 345600 s",
        "--every 2d": "every was 86400 s",
        "--step 1h": "step_limit was not set",
        "--fields ftle": "fields was ftle,fsle",
        "--normalize spacing": "normalize was separation",
        "--boundary extend": "boundary was stop",
        "--fsle-ratio 3": "fsle_ratio was 10",
        "--fsle-distance 200km": "fsle_distance was not set",
        "--velocity-units cm/s": "input_units was",
        "--u v --v u": "input_u was u",
        "--steady": "steady was 0",
        "--count 2": "--count or --until now asks for only 2",
    }.items():
        assert name in ltve.refuses(*command, *change.split())
    assert (tmp_path / "fields.nc").read_bytes() == earlier
    ltve("run", "raw", *WINDOW)
    assert "was not written with --every" in ltve.refuses(*command)


def test_changed_inputs_are_refused_by_name(ltve, tmp_path, raw):
    command = [*SERIES, "--count", 3, "--resume"]
    ltve(*command)
    changed = island()
    changed.v[:, 3, 3] += 1e-6
    changed.write_each(raw, [11])  # no finished window rests on this one
    (raw / "frame00001.nc").rename(raw / "renamed.nc")
    assert "Kept 3 of" in ltve(*command).stderr

    changed.write_each(raw, [6])  # the last of the margin
    message = ltve.refuses(*command)
    assert "2014-01-13 in raw/frame00006.nc has changed" in message
    island().write_each(raw, [6])

    Currents(days=[3]).write(raw / "between.nc")
    assert "2014-01-04 is new among the inputs" in ltve.refuses(*command)
    (raw / "between.nc").unlink()
    (raw / "frame00002.nc").unlink()
    assert "2014-01-05 is gone from the inputs" in ltve.refuses(*command)


def test_output_inside_the_input_folder_can_be_resumed(ltve, raw):
    ltve(*SERIES, "--count", 2, "-o", "raw/fields.nc")
    result = ltve(*SERIES, "--count", 3, "-o", "raw/fields.nc", "--resume")
    assert "Kept 2 of" in result.stderr
