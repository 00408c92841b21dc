"""Finding the libraries where they do not come from Debian."""

import shutil
import subprocess
from pathlib import Path

import pytest
from conftest import ROOT
from make_support import clean_environment

pytestmark = pytest.mark.scripts


@pytest.mark.parametrize("headers", [None, "include", "include/udunits2"])
def test_udunits_needs_no_pc_file(tmp_path, headers):
    query = ["pkg-config", "--variable=pc_path", "pkg-config"]
    prefix = tmp_path / "conda"
    (prefix / "lib/pkgconfig").mkdir(parents=True)
    for folder in subprocess.check_output(query, text=True).strip().split(":"):
        for path in Path(folder).glob("*.pc"):
            if path.name != "udunits.pc":
                shutil.copy(path, prefix / "lib/pkgconfig")
    if headers:
        (prefix / headers).mkdir(parents=True)
        (prefix / headers / "udunits2.h").write_text("#include_next <udunits2.h>\n")
    found = str(prefix / "lib/pkgconfig")
    environment = clean_environment(PKG_CONFIG_LIBDIR=found, PKG_CONFIG_PATH=found)

    def make(*words):
        command = ["make", f"BUILD={tmp_path}/build", "CFLAGS=-O0", "V=1", *words]
        return subprocess.check_output(command, cwd=ROOT, env=environment, text=True)

    compiled = make(f"{tmp_path}/build/obj/src/cf/units.o")
    linked = make("-n", f"{tmp_path}/build/ltve").splitlines()[-1]
    assert "-ludunits2" in linked
    assert (f"-isystem {prefix}/{headers} " in compiled) == bool(headers)
    assert (f"-L{prefix}/lib " in linked) == bool(headers)
