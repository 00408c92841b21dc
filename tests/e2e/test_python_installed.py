"""What needs the installed package, or modules that Debian lacks. `make check-python` runs it."""

import subprocess
import sys
import warnings
from pathlib import Path

import ltve as package
import numpy as np
import pandas as pd
import pytest
import xarray as xr
from conftest import ROOT
from ltve import signatures

pytestmark = pytest.mark.scripts
if Path(package.__file__).is_relative_to(ROOT / "python"):
    pytest.skip("`make check-python` runs these", allow_module_level=True)

# Within ../shared/data. Each other file there is a set by itself.
FOLDERS = (
    "oscar-v1/granules oscar-v2 globcurrent hfradar models/roms/croco_benguela "
    "models/nemo/northsea_orca025 models/nemo/orca025_zonal models/nemo/gyre_5.0"
)
NEEDED = {
    "norfjords_forcing.nc": {"spacing": 0.003},
    "pop.nc": {"u": "urot", "v": "vrot", "components": "east-north"},
    "U_purely_zonal-ORCA025_grid_U.nc4": {"velocity_units": "m/s", "domain": "0,40,-20,20"},
}
ROUNDED_BY_XARRAY = "hfr_rtv"  # it holds scaled floats, which xarray multiplies in single precision
SHARES = 4


def test_the_commands_and_the_stub_are_installed(tmp_path):
    programs = Path(sys.executable).parent
    subprocess.run([programs / "ltve", "run", "--flow=circular"], cwd=tmp_path, check=True)
    subprocess.run([programs / "ltve-plot", "fields.nc", "--dpi=20"], cwd=tmp_path, check=True)
    assert (tmp_path / "fields.png").exists()
    assert Path(package.__file__).with_suffix(".pyi").read_text() == signatures.stub()


def test_the_notebook_ends_in_a_figure(tmp_path):
    import nbclient
    import nbformat

    notebook = nbformat.read(ROOT / "examples/currents-to-figure.ipynb", as_version=4)
    nbclient.execute(notebook, cwd=tmp_path, timeout=240)
    assert "image/png" in notebook.cells[-1].outputs[-1].data


def lazy_currents(days, loads):
    """A turning ocean in chunks of ten days. `loads` gets the first day of each that is made."""
    import dask.array

    lat, lon = np.linspace(-20, 20, 200), np.linspace(0, 40, 200)

    def chunk(block_id=None):
        loads.append(10 * block_id[0])
        if block_id[0] >= 1000:
            raise ConnectionResetError("the cloud is away")
        return np.broadcast_to(lat[:, None] / 100, (10, 200, 200)).copy()

    chunks = ((10,) * (days // 10), (200,), (200,))
    u = dask.array.map_blocks(chunk, chunks=chunks, meta=np.empty((0, 0, 0)))
    velocity = {"u": u, "v": u.transpose(0, 2, 1) * -1}
    return xr.Dataset(
        {name: (("time", "lat", "lon"), data, {"units": "m/s"}) for name, data in velocity.items()},
        {"time": pd.date_range("2000-01-01", periods=days), "lat": lat, "lon": lon},
    )


def test_only_the_chunks_of_the_window_are_read():
    loads = []
    currents = lazy_currents(20000, loads)
    package.run(currents, start="2000-04-14", duration="20d", spacing=10, samples=3)
    assert set(loads) == {100, 110, 120}
    assert len(loads) <= 12  # and not one for each frame of u and v
    with pytest.raises(ConnectionResetError, match="the cloud is away"):
        package.run(currents, start="2040-01-01", duration="2d", spacing=10)


def test_memory_stays_flat_over_a_long_series(tmp_path):
    def peak_megabytes(days):
        Path("/proc/self/clear_refs").write_text("5")  # forgets the earlier peak
        series = {"duration": "10d", "every": "10d", "spacing": 10, "samples": 3}
        result = package.run(lazy_currents(days, []), **series, output=tmp_path / f"{days}.nc")
        assert result.sizes["time"] == days // 10 - 1
        return int(Path("/proc/self/status").read_text().split("VmHWM:")[1].split()[0]) / 1000

    short = peak_megabytes(60)
    assert peak_megabytes(460) - short < 40  # the further currents take 256 MB


def test_a_split_series_is_opened_as_one(tmp_path):
    series = {"duration": "2d", "every": "20d", "count": 3, "spacing": 10, "samples": 3}
    currents = lazy_currents(50, [])
    split = package.run(currents, **series, split="month", output=tmp_path / "months")
    assert len(list((tmp_path / "months").glob("*.nc"))) == 2
    xr.testing.assert_equal(split, package.run(currents, **series))


def real_sets(data):
    folders = [data / name for name in FOLDERS.split()]
    files = [
        path
        for path in sorted(data.rglob("*.nc*"))
        if path.parent not in folders and "state." not in path.name
    ]
    several = [sorted(folder.glob("*.nc*")) for folder in folders]
    return [[path] for path in files] + [
        paths if "models" in paths[0].parts else paths[:3] for paths in several
    ]


def opened(path, **how):
    try:
        return xr.open_dataset(path, **how)
    except ValueError:  # dates that xarray cannot decode
        return xr.open_dataset(path, decode_times=False, **how)


def through_zarr(dataset, store):
    for variable in dataset.variables.values():
        encoding = variable.encoding
        if "_FillValue" in encoding:
            encoding.pop("missing_value", None)  # xarray refuses to write two
        if encoding.get("dtype") == np.int16 and abs(float(encoding.get("_FillValue", 0))) > 2**15:
            del encoding["_FillValue"]  # xarray would write it as 0, and so change the data
    dataset.to_zarr(store, zarr_format=2)
    return opened(store, engine="zarr", chunks={})


def quick_run(ltve, paths):
    """Some study that runs and gives values, with the program's result; or None."""
    needed = NEEDED.get(paths[0].name, {})
    for more in (needed, {"steady": True, **needed}):
        for spacing in (5, 0.25, 0.01):
            study = {"duration": "1h", "samples": 2, "spacing": spacing, "threads": 1, **more}
            words = [
                f"--{key.replace('_', '-')}" + f"={value}" * (value is not True)
                for key, value in study.items()
            ]
            attempt = ltve.attempt("run", *paths, *words)
            if attempt.returncode == 0:
                result = xr.load_dataset(ltve.folder / "fields.nc")
                if result.ftle.count() > 9:
                    return study, result
            elif attempt.returncode == 1 and "on land" not in attempt.stderr:
                break
    return None


@pytest.mark.parametrize("share", range(SHARES))
def test_real_data_gives_the_programs_values_however_it_comes(ltve, shared, share):
    warnings.simplefilter("ignore")  # xarray's, about the files
    compared, unlike = 0, []
    for number, paths in list(enumerate(real_sets(shared / "data")))[share::SHARES]:
        if not (found := quick_run(ltve, paths)):
            print("Does not run:", paths[0].name)
            continue
        study, expected = found
        stores = [ltve.folder / f"{number}-{path.name}.zarr" for path in paths]
        forms = {
            "path": paths,
            "decoded": [opened(path) for path in paths],
            "raw": [opened(path, decode_cf=False) for path in paths],
            "zarr": [through_zarr(opened(path), store) for path, store in zip(paths, stores)],
        }
        for form, given in forms.items():
            try:
                result = package.run(given, **study)
                if paths[0].name.startswith(ROUNDED_BY_XARRAY) and form in ("decoded", "zarr"):
                    xr.testing.assert_allclose(result, expected, rtol=1e-4, atol=1e-4)
                else:
                    xr.testing.assert_equal(result, expected)
            except (AssertionError, package.Error) as error:
                unlike.append(f"{paths[0].name}, {form}: {error}")
        compared += 1
        print("Compared", paths[0].name, study, int(expected.ftle.count()))
    assert not unlike, "\n".join(unlike)
    assert compared >= 4
