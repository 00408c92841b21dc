"""A series survives wrong settings, and notices edits and inputs that change under it."""

import os
import resource
import shutil
import signal
import subprocess
import time
from contextlib import contextmanager

import netCDF4
import pytest
from conftest import SANITIZED
from study_support import Currents, attributes, island
from test_series import SERIES, assert_equals_unbroken, parts, stop_series
from test_stored_formats import SEEDS, STORED

EDITED = "was cut or edited"


@pytest.fixture(autouse=True)
def raw(tmp_path):
    return island().write_each(tmp_path / "raw")


def add_to(name, amount):
    def edit(file):
        file[name][-1] += amount

    return edit


def of_any_release(y):
    return [
        add_to(y, 1),
        add_to("time", 1),
        add_to("time_bnds", 1),
        lambda file: file["time"].setncattr("units", "days since 1980-01-01"),
        lambda file: file["time"].setncattr("calendar", "noleap"),
        lambda file: file["ftle"].setncattr("scale_factor", 2),
        lambda file: file["ftle"].setncattr("units", "s-1"),
        lambda file: file.renameVariable("ftle", "other"),
        lambda file: file.createVariable("mine", "f4", ("time",)),
    ]


OF_SEALED_FILES = [
    add_to("ftle", 1e-6),
    add_to("status", 2),
    lambda file: file.setncattr("order", 2),
    lambda file: file.setncattr("comment", "mine"),
    lambda file: file.delncattr("every"),
]


def assert_edits_are_refused(ltve, path, command, edits):
    whole = path.read_bytes()
    for index, edit in enumerate(edits):
        with netCDF4.Dataset(path, "a") as file:
            edit(file)
        assert f"{path.name} {EDITED}" in ltve.refuses(*command), index
        path.write_bytes(whole)


def test_an_edited_series_or_part_is_refused(ltve, tmp_path):
    command = [*SERIES, "--resume"]
    stop_series(ltve, command, lambda: len(parts(tmp_path)) >= 2)
    edits = [add_to("lat", 1), *OF_SEALED_FILES[:3]]
    assert_edits_are_refused(ltve, parts(tmp_path)[0], command, edits)
    ltve(*command)
    edits = of_any_release("lat") + OF_SEALED_FILES
    assert_edits_are_refused(ltve, tmp_path / "fields.nc", command, edits)
    assert "Kept 19 of 19" in ltve(*command).stderr


def test_an_edited_series_of_release_1_is_refused(ltve, tmp_path):
    shutil.copy(STORED / "series.nc", tmp_path / "fields.nc")
    command = ["run", STORED / "velocity.nc", *SEEDS, "--every", "1d", "--count", 3, "--resume"]
    edits = [
        *of_any_release("y"),
        add_to("ftle", 0.001),
        lambda file: file.setncattr("history", "Mon Jan 1 2024: ncap2 ...\n" + file.history),
    ]
    assert_edits_are_refused(ltve, tmp_path / "fields.nc", command, edits)


def test_a_series_of_release_1_keeps_its_numerics(ltve, tmp_path):
    shutil.copy(STORED / "series.nc", tmp_path / "fields.nc")
    command = ["run", STORED / "velocity.nc", *SEEDS, "--every", "1d", "--count"]
    ltve(*command, 2, "-o", "new.nc")
    assert attributes(tmp_path / "new.nc")["method"] == "adams"
    for count in (2, 3):  # the second extends a file that this release wrote
        ltve(*command, count, "--resume")
        found = attributes(tmp_path / "fields.nc")
        assert found["numerics_of"] == "ltve 1.0.0"
        assert found["step"].tolist() == [43200] * count
    assert (found["method"], found["precision"]) == ("rk4", "double")


@pytest.mark.skipif(not shutil.which("ncks"), reason="needs NCO")
def test_nco_may_compress_a_series_but_not_crop_it(ltve, tmp_path):
    command = [*SERIES, "--count", 3, "--resume"]
    ltve(*command, "-o", "whole.nc")
    for change in ["-d lat,6,", "-d lat,,20", "-d lon,1,", "-d time,1,", "-d time,,1", "-L 1"]:
        ncks = ["ncks", "-O", *change.split(), "whole.nc", "fields.nc"]
        subprocess.run(ncks, cwd=tmp_path, check=True)
        assert change == "-L 1" or EDITED in ltve.refuses(*command)
    assert "Kept 3 of 3" in ltve(*command).stderr


@pytest.mark.parametrize("resume", [[], ["--resume"]])
@pytest.mark.parametrize("finished", [True, False])
def test_a_wrong_setting_that_is_stopped_costs_nothing(ltve, tmp_path, finished, resume):
    if finished:
        ltve(*SERIES, "--count", 15)
    else:
        stop_series(ltve, SERIES, lambda: len(parts(tmp_path)) >= 3)
    kept = 15 if finished else len(parts(tmp_path))
    for wrong, aside in [(["--order", 2], "aside-1"), (["--fields", "ftle"], "aside-2")]:
        began = time.time_ns()

        def has_a_new_part(began=began):
            try:
                return any(path.stat().st_mtime_ns > began for path in parts(tmp_path))
            except FileNotFoundError:
                return False

        slow = [*SERIES, *wrong, "--spacing", "1/8"]
        stop_series(ltve, slow, has_a_new_part, signal.SIGTERM)
        assert finished or (tmp_path / "fields.nc.parts" / aside).exists()
    assert f"Kept {kept} of" in ltve(*SERIES, *resume).stderr
    assert_equals_unbroken(ltve, *SERIES)


def test_pruned_inputs_are_not_taken_for_a_setting(ltve, raw):
    ltve(*SERIES, "--spacing", 5)
    for name, reach in [
        ("frame00011.nc", "01 to 2014-01-21"),
        ("frame00000.nc", "03 to 2014-01-23"),
    ]:
        (raw / name).rename(raw / ".away")
        message = ltve.refuses(*SERIES, "--spacing", 4, "--resume")
        assert f"the inputs now run only from 2014-01-{reach}; restore the inputs" in message
        (raw / ".away").rename(raw / name)


@pytest.mark.skipif(SANITIZED, reason="the sanitizer cannot run under a cap on memory")
def test_a_lack_of_memory_is_not_taken_for_damage(ltve, tmp_path):
    gyre = ["--flow", "double-gyre", "--spacing", 0.2, "--samples", 2, "--threads", 1]
    series = ["run", *gyre, "--every", 1, "--count", 2, "--resume"]
    ltve(*series, "-o", "small.nc")
    with (
        netCDF4.Dataset(tmp_path / "small.nc") as small,
        netCDF4.Dataset(tmp_path / "fields.nc", "w") as copy,
    ):
        copy.setncatts(small.__dict__)
        for name, dimension in small.dimensions.items():
            copy.createDimension(name, None if name == "time" else len(dimension))
        for name, stored in small.variables.items():
            chunk = (200_000, 6, 11) if name == "ftle" else None  # 53 MB once it is inflated
            added = copy.createVariable(
                name, stored.dtype, stored.dimensions, "zlib", complevel=1, chunksizes=chunk
            )
            added.setncatts(stored.__dict__)
            added[:] = stored[:]

    def cap_memory():
        resource.setrlimit(resource.RLIMIT_DATA, (50 << 20, 50 << 20))

    for command in (series, ["ridges", "fields.nc"]):
        result = ltve.attempt(*command, "-q", preexec_fn=cap_memory)
        assert result.stderr == "ltve: out of memory while reading fields.nc\n"


@pytest.mark.skipif(SANITIZED, reason="the sanitizer cannot run under a cap on memory")
def test_the_least_memory_is_a_message_and_no_crash(ltve, tmp_path):
    gyre = ["run", "--flow", "double-gyre", "--spacing", 0.2, "--samples", 2, "--threads", 1]
    ltve(*gyre, "-o", "fields.nc")
    refusals = 0
    for size in range(2 << 20, 8 << 20, 1 << 18):

        def cap_memory(size=size):
            resource.setrlimit(resource.RLIMIT_DATA, (size, size))

        if ltve.attempt("--version", preexec_fn=cap_memory).returncode:
            continue
        for command in ([*gyre, "-o", "other.nc"], ["ridges", "fields.nc"]):
            result = ltve.attempt(*command, "-q", preexec_fn=cap_memory)
            assert result.returncode == 0 or "out of memory" in result.stderr, (size, command)
            refusals += result.returncode == 1
    if not refusals:
        pytest.skip("the libraries alone need more than these caps")


@contextmanager
def one_core():
    cores = os.sched_getaffinity(0)
    os.sched_setaffinity(0, {min(cores)})
    try:
        yield
    finally:
        os.sched_setaffinity(0, cores)


def changed_under(ltve, command, ready, change):
    """The message of a command whose input changes once it is ready. It shares this process's core,
    and gives way to it, so that it cannot finish while a busy machine holds the test up."""
    command = ["nice", "-n", "5", ltve.path, *map(str, command), "-q"]
    options = {"cwd": ltve.folder, "stderr": subprocess.PIPE, "text": True}
    with one_core(), subprocess.Popen(command, **options) as run:
        while not ready():
            assert run.poll() is None, run.stderr.read()
            time.sleep(0.001)
        run.send_signal(signal.SIGSTOP)
        change()
        run.send_signal(signal.SIGCONT)
        assert run.wait() == 1
        return run.stderr.read()


def overwrite(path):
    """As `cp -p` of a file with the same size and date."""
    before = path.stat()
    content = path.read_bytes()
    with path.open("r+b") as file:
        file.write(content)
    os.utime(path, ns=(before.st_atime_ns, before.st_mtime_ns))


@pytest.mark.parametrize("how", ["rotated", "overwritten while open"])
def test_currents_that_change_during_a_run(ltve, tmp_path, raw, how):
    one = Currents(days=range(0, 200, 2), x=range(10, 30), y=range(10))
    source = one.write_each(tmp_path / "each") if how == "rotated" else one.write(raw / "in.nc")
    last = sorted(source.iterdir())[-2:] if how == "rotated" else [source]
    for path in last:
        os.utime(path, (1e9, 1e9))

    def rotate():
        last[0].rename(tmp_path / "spare")
        last[1].rename(last[0])
        (tmp_path / "spare").rename(last[1])

    command = ["run", source, "--duration", "4d", "--every", "20d", "--until", "2014-07-10"]
    command += ["--start", "2014-01-11", "--spacing", "1/8", "--threads", 1]
    change = rotate if how == "rotated" else lambda: overwrite(source)
    message = changed_under(ltve, command, lambda: parts(tmp_path), change)
    assert f"{last[0].name}: the file changed while it was in use" in message


def test_trajectories_and_fields_that_change_during_a_run(ltve, tmp_path):
    ltve("integrate", "raw", "--duration", "4d", "--spacing", "1/8", "--samples", 20)
    ltve(*SERIES, "--spacing", "1/8", "--count", 8)
    slow = ["--order", 3, "--fields", "ltve_hausdorff", "--threads", 1]
    for command, name in [
        (["fields", "trajectories.nc", *slow], "trajectories.nc"),
        (["ridges", "fields.nc", "--smooth", 8], "fields.nc"),
    ]:
        message = changed_under(
            ltve,
            [*command, "-o", "out"],
            lambda: any(tmp_path.glob(".out.*.tmp")),
            lambda name=name: overwrite(tmp_path / name),
        )
        assert f"{name}: the file changed while it was in use" in message
        assert not (tmp_path / "out").exists()

    with netCDF4.Dataset(tmp_path / "trajectories.nc", "a") as file:
        file.delncattr("ltve_file")  # another tool's, which is read before anything is written
    command = [ltve.path, "fields", "trajectories.nc", "-q", "-o", "out"]
    with subprocess.Popen(command, cwd=tmp_path, stderr=subprocess.PIPE, text=True) as run:
        while run.poll() is None:
            (tmp_path / "trajectories.nc").touch()
            time.sleep(0.001)
        assert "trajectories.nc: the file changed while it was in use" in run.stderr.read()
