"""The Python package as a guest in a process: signals, threads, forks, and failed writes."""

import os
import pickle
import signal
import subprocess
import sys
import textwrap
import threading
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import ltve as package
import pytest
import xarray as xr
from study_support import running

pytestmark = pytest.mark.scripts

GYRE = {"flow": "double-gyre", "spacing": 1 / 8, "samples": 3}


def start(script, folder, **options):
    return running(
        [sys.executable, "-c", textwrap.dedent(script)],
        folder,
        env={**os.environ, "PYTHONPATH": str(Path(package.__file__).parents[1]), "TERM": "xterm"},
        **options,
    )


def test_ctrl_c_stops_a_series_and_loses_nothing(tmp_path):
    script = """
        import ltve, sys
        try:
            ltve.run(flow="double-gyre", spacing=1 / 64, every=1, count=50000, output="a.nc")
        except KeyboardInterrupt:
            sys.exit(7)
    """
    terminal, side = os.openpty()
    with start(script, tmp_path, stderr=side) as process:
        os.close(side)
        shown = b""
        while b"%" not in shown or not list(tmp_path.glob("a.nc.parts/window-*")):
            shown += os.read(terminal, 1000)
        process.send_signal(signal.SIGINT)
        assert process.wait(timeout=60) == 7
    os.close(terminal)
    assert b"Computing fields [" in shown
    assert list(tmp_path.glob("a.nc.parts/window-*"))
    assert list(tmp_path.rglob(".*")) == []  # neither a lock nor a temporary


def test_a_failed_write_and_a_fork_do_no_harm(tmp_path):
    script = """
        import atexit, multiprocessing, resource, sys
        import ltve
        small = dict(flow="double-gyre", spacing=1 / 8, samples=3, threads=2)
        first = ltve.run(**small)
        with multiprocessing.get_context("fork").Pool(1) as pool:
            assert pool.apply(ltve.run, (), small).equals(first)
        atexit.register(print, "at exit")
        resource.setrlimit(resource.RLIMIT_FSIZE, (100_000, -1))
        try:
            ltve.run(flow="double-gyre", duration=0.1, samples=3, output="large.nc")
        except OSError as error:
            print(error)
        ltve.run(**small).to_netcdf("small.nc")
        sys.exit(3)
    """
    with start(script, tmp_path, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        printed, complaints = process.communicate(timeout=240)
    assert (process.returncode, complaints) == (3, b"")
    assert printed == b"cannot write large.nc: File too large\nat exit\n"
    assert [path.name for path in tmp_path.iterdir()] == ["small.nc"]


def test_threads_share_netcdf_with_xarray(ltve):
    ltve("synthetic-ocean")
    study = {"region": (190, 195, 30, 35), "spacing": 1, "duration": "12d", "samples": 3}
    with xr.open_dataset(ltve.folder / "ocean.nc", cache=False) as ocean:
        tasks = [
            lambda: package.run(ocean, **study, output=None, threads=2).ftle,
            lambda: package.run(ltve.folder / "ocean.nc", **study, threads=2).ftle,
            lambda: sum(ocean.u[frame].load() for frame in range(25)),
        ]
        alone = [task() for task in tasks]
        with ThreadPoolExecutor(4) as pool:
            for index, result in enumerate(pool.map(lambda task: task(), tasks * 6)):
                xr.testing.assert_equal(result, alone[index % 3])


@pytest.mark.parametrize("output", [None, "lazy.nc"])
def test_a_results_header_is_read_under_xarrays_lock(tmp_path, monkeypatch, output):
    store, locked = xr.backends.NetCDF4DataStore, []
    read = store.get_attrs
    lock = xr.backends.netCDF4_.NETCDF4_PYTHON_LOCK

    def watched(self):
        locked.append(all(each.locked() for each in lock.locks))
        return read(self)

    monkeypatch.setattr(store, "get_attrs", watched)
    fields = package.run(**GYRE, output=output and tmp_path / output)
    assert locked == [True]
    assert not any(each.locked() for each in lock.locks)
    xr.testing.assert_equal(pickle.loads(pickle.dumps(fields)), fields)


@pytest.mark.parametrize("imports", ["h5py, netCDF4; LOAD", "os; LOAD; import h5py, netCDF4"])
def test_h5py_and_netcdf4_may_come_before_or_after(tmp_path, imports):
    pytest.importorskip("h5py")
    script = f"""
        import {imports.replace("LOAD", "import ltve; ltve.__version__")}
        fields = ltve.run(**{GYRE}, output="a.nc")
        with h5py.File("a.nc") as file, netCDF4.Dataset("a.nc") as same:
            assert (file["ftle"][0, 3] == same["ftle"][0, 3]).all()
            assert (ltve.run(**{GYRE}).ftle[0, 3] == file["ftle"][0, 3]).all()
    """
    with start(script, tmp_path, stderr=subprocess.PIPE) as process:
        assert (process.communicate(timeout=240)[1], process.returncode) == (b"", 0)


@pytest.mark.parametrize("scheduler", ["threads", "processes"])
def test_dask_runs_several_at_once(scheduler):
    dask = pytest.importorskip("dask")
    tasks = [dask.delayed(package.run)(**GYRE, start=start, threads=1) for start in range(3)]
    results = dask.compute(*tasks, scheduler=scheduler, num_workers=2)
    xr.testing.assert_equal(results[2], package.run(**GYRE, start=2))


def test_an_interruption_ends_the_work_within_a_tile():
    """Each tile here would take minutes."""
    package.run(**GYRE)  # loads the modules
    before = set(threading.enumerate())
    threading.Timer(0.5, signal.raise_signal, [signal.SIGINT]).start()
    with pytest.raises(KeyboardInterrupt):
        package.run(flow="double-gyre", step=2e-6, samples=2)
    for thread in set(threading.enumerate()) - before:
        thread.join(60)
        assert not thread.is_alive()
