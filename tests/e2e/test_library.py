"""The manual's example of the library, compiled and run as C and as C++."""

import re
import subprocess

import pytest
from conftest import BUILD, ROOT

pytestmark = pytest.mark.scripts


@pytest.mark.parametrize(
    "compiler, name, standard", [("cc", "saddle.c", "c99"), ("c++", "saddle.cpp", "c++11")]
)
def test_the_documented_example(tmp_path, compiler, name, standard):
    page = (ROOT / "docs/library.md").read_text()
    (tmp_path / name).write_text(re.search(r"```c\n(.*?)```", page, re.DOTALL)[1])
    warnings = ["-Wall", "-Wextra", "-Wpedantic", "-Werror"]
    library = [f"-I{ROOT}/include", f"-L{BUILD}", f"-Wl,-rpath,{BUILD}", "-lltve"]
    command = [compiler, f"-std={standard}", *warnings, name, *library, "-o", "saddle"]
    subprocess.run(command, cwd=tmp_path, check=True)
    result = subprocess.run([tmp_path / "saddle"], capture_output=True, text=True, check=True)
    assert result.stdout == re.search(r"\$ \./saddle\n(.*?)```", page, re.DOTALL)[1]
    assert "FTLE 0.500000" in result.stdout
    assert result.stderr == ""
