"""The scripts behind `make paper`, on its quickest experiments."""

import os
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from paper import artificial_ridge, bound, measures, publish, run_time

pytestmark = pytest.mark.scripts
SCRIPTS = Path(publish.__file__).parents[1]


def paper(ltve, *arguments):
    return subprocess.run(
        [sys.executable, "-B", "-m", "paper", "--program", ltve.path, *arguments],
        cwd=ltve.folder,
        env={**os.environ, "PYTHONPATH": f"{SCRIPTS}:{SCRIPTS.parent / 'python'}"},
        capture_output=True,
        text=True,
        check=False,
    )


def test_it_carries_on_without_ocean_data(ltve):
    result = paper(ltve, "--only", "oscar,circular")
    assert result.returncode == 0, result.stderr
    assert "make PIPELINE=line-islands fetch" in result.stderr
    folder = ltve.folder / "data" / "paper"
    results = (folder / "results.md").read_text("utf-8")
    assert "| Those within δ of an edge of the ring | 100% | 100% | 100% | 100% |" in results
    assert "no OSCAR data" in results
    assert (folder / "circular" / "circular.png").read_bytes().startswith(b"\x89PNG")


def test_an_unreadable_input_is_an_error(ltve):
    (ltve.folder / "notes.nc").write_text("not NetCDF")
    result = paper(ltve, "--only", "oscar", "notes.nc")
    assert result.returncode == 1
    assert "notes.nc" in result.stderr.splitlines()[-1]


def test_the_bound_uses_the_larger_singular_value():
    matrix = np.array([[1.5, -2.0], [0.3, 0.7]])
    y, x = np.mgrid[:4, :5] * 0.1
    mapped = np.tensordot([1, 1j] @ matrix, [x, y], 1)
    np.testing.assert_allclose(bound.largest_stretching(mapped, 0.1), np.linalg.norm(matrix, 2))


def test_slopes_are_fitted_only_to_times_above_zero():
    assert run_time.slope([1, 2, 4, 8], [3, 12, 48, 192]) == "2.00 ± 0.00"
    assert run_time.slope([1, 2, 4, 8], [-1, 12, 48, 192]) == "lost in noise"


def test_nearness_does_not_wrap_round_the_mesh():
    chosen = np.zeros((7, 7), bool)
    chosen[0, 0] = True
    assert measures.near(chosen).sum() == measures.near(chosen)[:3, :3].sum() == 9


def test_publishing_replaces_only_the_run_times(tmp_path):
    for name in ("run-time/results.md", *publish.FIGURES):
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_text("new\n")
    (tmp_path / "figures").mkdir()
    page = tmp_path / "validation.md"
    page.write_text(f"before\n{publish.BEGIN}old\n{publish.END}after\n")
    publish.publish(tmp_path, tmp_path)
    assert page.read_text() == f"before\n{publish.BEGIN}\nnew\n\n{publish.END}after\n"
    assert len(list((tmp_path / "figures").iterdir())) == len(publish.FIGURES)


def test_the_true_ridge_is_the_folium_without_its_outgoing_branch():
    manifold = artificial_ridge.stable_manifold()
    x, y = manifold.real, manifold.imag
    np.testing.assert_allclose(x**3 + y**3, 3 * x * y, atol=1e-9)
    assert x.min() > -1e-12 and y.min() < -6 and y.max() > 1.5
