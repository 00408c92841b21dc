"""make install and make uninstall, and the installed copy at work in another folder."""

import re
import shlex
import subprocess

import pytest
from conftest import BUILD, ROOT
from make_support import TINY, clean_environment

pytestmark = pytest.mark.scripts

PROGRAM = """
#include <ltve/ltve.h>
#include <stdio.h>
int main(void) { return puts(ltve_version()) < 0; }
"""


def run(*command, cwd=ROOT, **environment):
    result = subprocess.run(
        list(map(str, command)),
        cwd=cwd,
        env=clean_environment(**environment),
        capture_output=True,
        text=True,
        check=False,
    )
    assert result.returncode == 0, result.stdout + result.stderr
    return result.stdout


def make(*words):
    folder = BUILD.relative_to(ROOT) if BUILD.is_relative_to(ROOT) else BUILD
    run("make", f"BUILD={folder}", "--old-file=all", "REFRESH_LOADER=", *words)


@pytest.fixture(scope="module")
def prefix(tmp_path_factory):
    folder = tmp_path_factory.mktemp("install") / "my programs"
    make("install", f"PREFIX={folder}")
    return folder


def test_pipelines_run_in_any_folder(prefix, tmp_path):
    run(prefix / "bin/ltve-make", *TINY, "demo", cwd=tmp_path)
    assert (tmp_path / "data/demo/fields.png").exists()
    (tmp_path / "mine.mk").write_text("FLOW = double-gyre\nSPACING = 1/8\n")
    assert str(prefix) in run(prefix / "bin/ltve-make", "PIPELINE=mine", "fields", cwd=tmp_path)
    assert (tmp_path / "data/mine/fields.nc").exists()
    assert "line-islands" in run(prefix / "bin/ltve-make", cwd=tmp_path)
    assert "--ridges" in run(prefix / "bin/ltve-plot", "--help", cwd=tmp_path)
    assert list(prefix.rglob("__pycache__")) == []


@pytest.mark.parametrize("library, table", [("libltve.so", "--dynamic"), ("libltve.a", "-g")])
def test_a_library_exports_the_headers_functions_and_no_more(prefix, library, table):
    header = run("cc", "-E", "-P", prefix / "include/ltve/ltve.h")
    declared = set(re.findall(r"\b(ltve_\w+)\(", re.sub(r"typedef[^;]*;", "", header)))
    listing = run("nm", table, "--defined-only", prefix / "lib" / library)
    assert set(re.findall(r"^\w+ \w (\S+)", listing, re.MULTILINE)) == declared


@pytest.mark.parametrize("static", [False, True])
def test_pkg_config_is_enough_to_link(prefix, tmp_path, static):
    query = ["pkg-config", "--cflags", "--libs", *["--static"] * static, "ltve"]
    flags = shlex.split(run(*query, PKG_CONFIG_PATH=str(prefix / "lib/pkgconfig")))
    if static:
        flags[flags.index("-lltve")] = "-l:libltve.a"
    (tmp_path / "use.c").write_text(PROGRAM)
    run("cc", "use.c", *flags, "-o", "use", cwd=tmp_path)
    assert ("[libltve.so.1]" in run("readelf", "-d", tmp_path / "use")) != static
    version = run(tmp_path / "use", LD_LIBRARY_PATH=str(prefix / "lib")).strip()
    assert version == run(prefix / "bin/ltve", "--version").split()[1]


def test_the_manual_page_has_every_command_and_option(prefix):
    page = (prefix / "share/man/man1/ltve.1").read_text().replace("\\-", "-")
    for command in ("fetch", "info", "interpolate", "integrate", "fields", "run", "ridges"):
        section = page.split(f".SS ltve {command}\n")[1].split(".SS")[0]
        text = run(prefix / "bin/ltve", command, "--help")
        for option in re.findall(r"^  (-[a-z-]+)", text, re.MULTILINE):
            assert f".TP\n\\fB{option}" in section


@pytest.mark.parametrize(
    "typed, offered",
    [
        ("inte", ["integrate", "interpolate"]),
        ("--v", ["--version"]),
        ("run --fsle", ["--fsle-distance", "--fsle-ratio", "--fsle-separation"]),
    ],
)
def test_completion(prefix, typed, offered):
    script = """source "$0"; COMP_WORDS=("$@"); COMP_CWORD=$(($# - 1))
        _ltve "$1" "${@: -1}" "${@: -2:1}"; echo "${COMPREPLY[@]}" """
    completion = prefix / "share/bash-completion/completions/ltve"
    words = run("bash", "-c", script, completion, prefix / "bin/ltve", *typed.split()).split()
    assert sorted(words) == offered


def test_uninstall_removes_all_that_was_staged(tmp_path):
    def files():
        return [path for path in tmp_path.rglob("*") if path.is_symlink() or path.is_file()]

    make("install", f"DESTDIR={tmp_path}", "PREFIX=/opt/ltve")
    assert "prefix=/opt/ltve\n" in (tmp_path / "opt/ltve/lib/pkgconfig/ltve.pc").read_text()
    assert all(path.resolve().is_relative_to(tmp_path / "opt/ltve") for path in files())
    make("uninstall", f"DESTDIR={tmp_path}", "PREFIX=/opt/ltve")
    assert files() == []
