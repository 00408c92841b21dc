"""ltve-mpi on this machine, against the serial program. LTVE_MPIRUN names the launcher."""

import os
import shutil
import subprocess

import model_files
import pytest
from conftest import BUILD
from study_support import ALL_FIELDS, assert_same_values, globe, island, read

PROGRAM = BUILD / "ltve-mpi"
LAUNCHER = shutil.which(os.environ.get("LTVE_MPIRUN", "mpirun"))
SETTINGS = {
    "OMPI_ALLOW_RUN_AS_ROOT": "1",
    "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1",
    "OMPI_MCA_rmaps_base_oversubscribe": "1",
    "PRTE_MCA_rmaps_default_mapping_policy": ":oversubscribe",
    "OMPI_MCA_hwloc_base_binding_policy": "none",
    "OMPI_MCA_mpi_yield_when_idle": "1",
    # Shared memory and loopback alone.
    "OMPI_MCA_pml": "ob1",
    "OMPI_MCA_btl": "self,vader",
    "OMPI_MCA_osc": "sm",
    "OMPI_MCA_plm": "isolated",
    "OMPI_MCA_oob_tcp_if_include": "lo",
    "PMIX_MCA_ptl_tcp_if_include": "lo",
    "HYDRA_IFACE": "lo",
    "UCX_TLS": "self,sm",
    "ASAN_OPTIONS": "detect_leaks=0",  # MPI libraries leak; the serial tests cover the same code
}
SERIES = ["run", "raw", "--duration", "4d", "--samples", 5, "--spacing", "1/4", "--every", "1d"]

pytestmark = pytest.mark.skipif(
    not (PROGRAM.exists() and LAUNCHER), reason="needs mpirun and `make mpi`"
)


def on_ranks(ltve, ranks, *arguments, status=0, through=()):
    result = subprocess.run(
        [LAUNCHER, "-n", str(ranks), *through, PROGRAM, *map(str, arguments)],
        cwd=ltve.folder,
        env={**os.environ, **SETTINGS},
        stdin=subprocess.DEVNULL,
        capture_output=True,
        text=True,
        timeout=120,
        check=False,
    )
    assert result.returncode == status, result.stderr
    return result


def assert_equals_serial(ltve, *command):
    serial = ltve(*command, "-o", "serial.nc")
    assert_same_values(read(ltve.folder / "fields.nc"), read(ltve.folder / "serial.nc"))
    assert not (ltve.folder / "fields.nc.parts").exists()
    return serial


@pytest.mark.parametrize("ranks", [1, 2, 3])
def test_series(ltve, tmp_path, ranks):
    island().write_each(tmp_path / "raw")
    command = [*SERIES, "--count", 5]  # some windows are left over, to be shared by bands
    shared = on_ranks(ltve, ranks, *command, "--threads", 2)
    serial = assert_equals_serial(ltve, *command)
    (summary,) = (line for line in serial.stderr.splitlines() if "on land" in line)
    assert shared.stderr.count(summary) == shared.stderr.count("Wrote fields.nc") == 1


@pytest.mark.parametrize("ranks", [1, 2, 3])
def test_bands_of_one_window(ltve, tmp_path, ranks):
    source = globe().with_land(0, 30, -4, 0).write(tmp_path / "in.nc")
    seeds = ["--spacing", 0.4, "--duration", "-4d", "--samples", 3]
    command = ["run", source, *seeds, "--fields", ALL_FIELDS, "--order", 3, "--fsle-ratio", 1.2]
    on_ranks(ltve, ranks, *command)
    assert_equals_serial(ltve, *command)


def test_a_failure_on_one_rank_ends_the_job_and_other_ranks_resume_it(ltve, tmp_path):
    currents = island()
    currents.u[11] = float("nan")  # only the last rank's windows reach this frame
    currents.write_each(tmp_path / "raw")
    command = [*SERIES, "--count", 12, "--resume"]
    result = on_ranks(ltve, 2, *command, status=1)
    assert "rank 1: raw/frame00011.nc: the frame of 2014-01-23 is wholly missing" in result.stderr
    assert not (tmp_path / "fields.nc").exists()

    finished = len(list(tmp_path.glob("fields.nc.parts/window-*")))
    assert 5 <= finished <= 11
    island().write_each(tmp_path / "raw", [11])
    assert f"Kept {finished} of" in on_ranks(ltve, 3, *command).stderr
    assert_equals_serial(ltve, *command)


def test_bands_are_resumed_by_another_number_of_ranks(ltve, tmp_path):
    source = island().write(tmp_path / "in.nc")
    command = ["run", source, "--duration", "4d", "--samples", 3, "--spacing", "1/12"]
    obstacle = tmp_path / "fields.nc.parts/window-000000-row-000064.nc"  # rank 1's second band
    obstacle.mkdir(parents=True)
    assert "rank 1: cannot write" in on_ranks(ltve, 3, *command, status=1).stderr
    obstacle.rmdir()
    assert 1 <= len(list(tmp_path.glob("fields.nc.parts/window-*"))) <= 9
    on_ranks(ltve, 2, *command, "--resume")
    assert_equals_serial(ltve, *command)


def test_wrong_usage(ltve):
    result = on_ranks(ltve, 3, "run", "--flow", "circular", "--spacin", 1, status=2)
    assert "did you mean '--spacing'" in result.stderr.splitlines()[0]
    assert "only `run` is shared" in on_ranks(ltve, 2, "fields", "x.nc", status=2).stderr


def test_the_launcher_of_another_mpi_is_noticed(ltve):
    is_mpich = "mpich" in subprocess.check_output(["ldd", PROGRAM], text=True)
    disguise = ["env", "OMPI_COMM_WORLD_SIZE=2" if is_mpich else "PMI_SIZE=2"]
    result = on_ranks(ltve, 1, "run", "--flow", "circular", status=1, through=disguise)
    assert "the launcher is from another MPI" in result.stderr


def test_a_models_own_grid(ltve, tmp_path):
    files = model_files.save(model_files.nemo(model_files.curved()), tmp_path / "raw")
    command = ["run", *files, "--duration", "2d", "--samples", 5, "--every", "1d"]
    on_ranks(ltve, 2, *command)
    assert_equals_serial(ltve, *command)
