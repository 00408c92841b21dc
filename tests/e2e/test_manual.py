"""The manual's shell commands run as printed, and its links lead somewhere."""

import os
import re
import shutil
import subprocess

import pytest
from conftest import BUILD, ROOT
from make_support import clean_environment

pytestmark = pytest.mark.scripts

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
# These need the network, a display or the reader's own files, or build, install or test ltve.
NOT_RUN = re.compile(
    r"\b(fetch|sudo|pip|pytest|venv|export|mpirun|sbatch|ltve-make)\b"
    r"|^make (test|deb|(un)?install|packages|bench|paper|wheel|view)"
    r"|PIPELINE=(?!demo)|SOURCE=|URL|monthly-climatology|ltve fields tracks.nc .* fields.nc"
)
REAL_DATA = {
    "west_med.nc": "altimetry/west_med_2005.nc",
    "globcurrent/": "globcurrent",
    "norkyst.nc": "models/projected/norkyst_v2_zlevels_w.nc",
}
SHARED = ROOT / os.environ.get("LTVE_SHARED", "../shared") / "data"


def commands_in(page):
    blocks = re.findall(r"^```sh\n(.*?)^```", page.read_text(), re.DOTALL | re.MULTILINE)
    blocks = [block for block in blocks if "ltve fetch" not in block]
    whole = r"[^\n]*<<'END'\n.*?\nEND|[^\n]+"
    found = re.findall(whole, "".join(blocks).replace("\\\n", ""), re.DOTALL)
    commands = [re.sub(r"\s+# .*", "", command) for command in found]
    return [command for command in commands if not NOT_RUN.search(command)]


@pytest.fixture(scope="module")
def shell(tmp_path_factory):
    """Runs a command in what looks like a checkout after `make demo`."""
    folder = tmp_path_factory.mktemp("checkout")
    for name in ("Makefile", "mk", "include", "pipelines", "python", "scripts", "src", "packaging"):
        (folder / name).symlink_to(ROOT / name)
    (folder / "build").mkdir()
    (folder / "build/ltve").symlink_to(BUILD / "ltve")
    for name, path in REAL_DATA.items():
        (folder / name).symlink_to(SHARED / path)
    path = os.pathsep.join([str(folder / "build"), str(folder / "scripts"), os.environ["PATH"]])

    def run(command):
        built = 'make() { command make LTVE=build/ltve "${@/#demo/plot}"; }; '
        options = {"cwd": folder, "env": clean_environment(PATH=path), "text": True}
        result = subprocess.run(
            ["bash", "-c", built + command], capture_output=True, check=False, **options
        )
        assert result.returncode == 0, f"{command}\n{result.stderr}"

    run("make demo")
    return run


@pytest.mark.parametrize("page", filter(commands_in, PAGES), ids=lambda page: page.name)
def test_the_commands_run(shell, page):
    lacking = set()
    for command in commands_in(page):
        tool = command.split()[0]
        if "ltve" not in tool and not shutil.which(tool):
            lacking.add(tool)
        elif not SHARED.is_dir() and any(name in page.read_text() for name in REAL_DATA):
            lacking.add("the real data in ../shared")
        else:
            shell(command)
    if lacking:
        pytest.skip(f"some commands need {', '.join(sorted(lacking))}")


def anchors_of(page):
    headings = re.findall(r"^#+ (.*)", page.read_text(), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def test_links_lead_to_pages_and_headings():
    broken = []
    for page in PAGES:
        for name, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", page.read_text()):
            target = page.parent / name if name else page
            if not target.exists() or (anchor and anchor not in anchors_of(target)):
                broken.append(f"{page.name}: {name}#{anchor}")
    assert broken == []
