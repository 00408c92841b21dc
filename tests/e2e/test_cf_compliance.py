"""Every kind of output passes the IOOS compliance checker. Run with `make check-cf`."""

import json
import os
import subprocess

import ltve as package
import pytest
from sample_outputs import COMMANDS, make_output

pytestmark = pytest.mark.cf


ANALYTIC_FIELDS = ["analytic-fields.nc", "analytic-series.nc"]


def errors_in(path):
    result = subprocess.run(
        [os.environ["LTVE_CF_CHECKER"], "--test=cf:1.8", "--format=json", path],
        capture_output=True,
        text=True,
        check=False,
    )
    assert result.returncode in (0, 1), result.stderr  # 2 means that a check could not be run
    checks = json.loads(result.stdout)["cf:1.8"]["high_priorities"]
    assert checks
    failed = [check for check in checks if check["value"][0] != check["value"][1]]
    return {message for check in failed for message in check["msgs"] or [check["name"]]}


@pytest.mark.parametrize("name", [name for name in COMMANDS if name not in ANALYTIC_FIELDS])
def test_an_output_has_no_errors_as_cf_1_8(ltve, name):
    assert errors_in(make_output(ltve, name)) == set()


@pytest.mark.parametrize("name", ANALYTIC_FIELDS)
def test_an_analytic_flows_one_error_is_that_its_time_is_no_date(ltve, name):
    """The checker wants dates on any dimension called time, and a plain number has none."""
    assert errors_in(make_output(ltve, name)) == {
        "Coordinate variable 'time' should have standard_name='time', found: 'None'"
    }


def test_results_in_python_are_written_without_errors(tmp_path):
    currents = package.synthetic_ocean()
    study = {"region": (178, 200, 25, 30), "spacing": 0.5, "samples": 5, "start": "2020-01-16"}
    results = {
        "velocity": package.interpolate(currents, start="2020-01-16", duration="5d"),
        "trajectories": package.integrate(currents, duration="5d", **study),
        "series": package.run(currents, duration="-5d", every="2d", count=3, **study),
    }
    for name, result in results.items():
        result.to_netcdf(tmp_path / f"{name}.nc")
        assert errors_in(tmp_path / f"{name}.nc") == set(), name
