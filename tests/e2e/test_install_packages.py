"""scripts/install-packages, on a PATH that holds stand-ins for apt, dpkg and sudo."""

import shutil
import subprocess

import pytest
from conftest import ROOT

pytestmark = pytest.mark.scripts

DEBIAN = {
    "dpkg-query": 'case "$*" in *present*) echo installed ;; *) exit 1 ;; esac',
    "apt-get": 'echo "apt-get $*" >>"$LOG"',
}
SUDO = {"sudo": 'echo sudo >>"$LOG"; "$@"'}


def install(folder, user, tools, *packages):
    for name, body in {**tools, "id": f"echo {user}"}.items():
        (folder / name).write_text(f"#!/bin/sh\n{body}\n")
        (folder / name).chmod(0o755)
    for name in ("env", "grep"):
        (folder / name).symlink_to(shutil.which(name))
    log = folder / "log"
    log.touch()
    result = subprocess.run(
        [ROOT / "scripts/install-packages", *packages],
        env={"PATH": str(folder), "LOG": str(log)},
        capture_output=True,
        text=True,
        check=False,
    )
    return result.returncode, result.stderr, log.read_text()


@pytest.mark.parametrize("user", [0, 1000])
def test_only_the_missing_are_installed(tmp_path, user):
    status, said, log = install(tmp_path, user, DEBIAN | SUDO, "one", "present", "two")
    assert (status, said) == (0, "Installing missing packages: one two\n")
    assert log.endswith("install --yes --no-install-recommends one two\n")
    assert ("sudo" in log) == (user != 0)


def test_nothing_missing_means_nothing_done(tmp_path):
    assert install(tmp_path, 1000, DEBIAN, "present") == (0, "", "")


def test_without_sudo_the_command_is_shown(tmp_path):
    status, said, log = install(tmp_path, 1000, DEBIAN, "one", "present")
    assert (status, log) == (1, "")
    assert said.endswith("apt-get install one\n")


def test_other_systems_get_a_list(tmp_path):
    status, said, _ = install(tmp_path, 1000, {}, "one", "two")
    assert status == 0
    assert said.endswith("are needed: one two\n")
