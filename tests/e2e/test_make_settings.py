"""How pipeline files and typed settings become commands. Nothing is run: make is given -n."""

import re
import shlex

import pytest
from conftest import ROOT
from make_support import Make

pytestmark = pytest.mark.scripts

PIPELINE = "# Étude\nFLOW = double-gyre\nDURATION := 5  # five\nFIELDS = ftle,\\\n  ltve_l2\n"


@pytest.fixture
def make(tmp_path):
    return Make(tmp_path)


def commands(make, *words, **options):
    """The ltve commands that make would run, by name, as lists of words."""
    output = make.output("-n", *words, **options)
    return {name: shlex.split(rest) for name, rest in re.findall(r"/ltve'? (\w+) (.*)", output)}


def value(words, option):
    return words[words.index(option) + 1]


@pytest.mark.parametrize(
    "content",
    [
        PIPELINE.encode(),
        PIPELINE.replace("\n", "\r\n").encode("utf-8-sig"),
        PIPELINE.split("\n", 1)[1].replace("\n", " \t\r\n").encode("utf-8-sig"),
        PIPELINE.replace("\n", "\r\n").encode("utf-16"),
        PIPELINE.replace("\n", "\r").encode("cp1252"),
        PIPELINE.replace("double-gyre", '"double-gyre"').rstrip().encode(),
    ],
    ids=["plain", "bom-crlf", "trailing-blanks", "utf-16", "cp1252-cr", "quoted"],
)
def test_a_pipeline_file_is_read_however_it_was_saved(make, tmp_path, content):
    (tmp_path / "my study.mk").write_bytes(content)
    found = commands(make, f"PIPELINE={tmp_path}/my study.mk", "fields")
    store = f"{make.data}/my study/trajectories.nc"
    assert found["integrate"] == ["--flow", "double-gyre", "--duration", "5", "-o", store]
    assert value(found["fields"], "--fields") == "ftle, ltve_l2"


@pytest.mark.parametrize(
    "words, message",
    [
        (["PIPELINE=line-island"], "no pipeline 'line-island' (did you mean line-islands?)"),
        (["DURATON=3d"], "no setting DURATON (did you mean DURATION?)"),
        (["start=2020-02-01"], "did you mean START?"),
        (["U=uo"], "did you mean U_VARIABLE?"),
        (["STEADY=maybe"], "STEADY must be yes or no, not 'maybe'"),
        (["INPUT=nothing/*.nc"], "INPUT: no file matches 'nothing/*.nc'"),
        (["INPUT=Makefile gone.nc"], "INPUT: no file matches 'gone.nc'"),
        (["INPUT=Makefile", "FLOW=circular"], "FLOW and INPUT are both set"),
        (["PIPELINE=custom"], "set INPUT, SOURCE, URL or FLOW"),
        (["START=a\nb"], "START holds a line break"),
    ],
)
def test_a_mistake_is_named_in_one_line(make, words, message):
    error = make.refuses("-n", *words, "fields")
    assert message in error
    assert len(error.splitlines()) == 1


@pytest.mark.parametrize(
    "line, message",
    [
        ("SPACNG = 1", "bad.mk:2: there is no setting SPACNG (did you mean SPACING?)"),
        ("SPACING 1", "bad.mk:2: expected NAME = VALUE"),
        ("DEPTH = $(shell ls)", "bad.mk:2: write $(NAME) for a variable"),
        ("DEPTH = $(DEPTH)", "bad.mk:2: DEPTH refers to itself"),
        ("include bad.mk", "bad.mk:2: bad.mk includes itself"),
    ],
)
def test_a_mistake_in_a_file_is_placed(make, tmp_path, line, message):
    (tmp_path / "bad.mk").write_text(f"FLOW = circular\n{line}\n")
    assert message in make.refuses("-n", f"PIPELINE={tmp_path}/bad.mk", "fields")


def test_the_environment_sets_nothing(make):
    stray = {"DOMAIN": "example", "STEP": "1", "INPUT": "x", "PIPELINE": "y", "COUNT": "3"}
    assert commands(make, "fields", env=stray) == commands(make, "fields")


def test_a_typed_value_stays_text(make, tmp_path):
    text = f"a b'\"; touch {tmp_path}/x `touch {tmp_path}/x` $(shell touch {tmp_path}/x) # \\"
    assert value(commands(make, f"U_VARIABLE={text}", "fields")["interpolate"], "--u") == text
    assert "not a number" in make.refuses("FLOW=circular", f"SPACING={text}", "fields")
    assert not (tmp_path / "x").exists()


def test_downloads_share_a_folder_by_source_and_domain(make):
    def folder(*words):
        return value(commands(make, *words, "fetch")["fetch"], "-o")

    assert folder("PIPELINE=line-islands") == folder("PIPELINE=daily-series")
    others = [
        folder("PIPELINE=line-islands"),
        folder("PIPELINE=paper-oscar"),
        folder("PIPELINE=line-islands", "SOURCE=oscar-v2"),
        folder("URL=http://127.0.0.1/a.nc?u[0:1]&v"),
        folder("URL=http://127.0.0.1/b.nc"),
    ]
    assert len(set(others)) == len(others)


def test_a_typed_setting_displaces_the_files_alternative(make):
    found = commands(make, "PIPELINE=daily-series", "COUNT=3", "INPUT=Makefile", "fields")
    assert list(found) == ["run"]
    assert value(found["run"], "--count") == "3"
    assert "--until" not in found["run"]


@pytest.mark.parametrize(
    "command", ["fetch", "interpolate", "integrate", "fields", "run", "ridges"]
)
def test_every_option_has_a_setting(ltve, make, command):
    options = set(re.findall(r"^  (--[a-z-]+)", ltve(command, "--help").stdout, re.MULTILINE))
    names = re.findall(r"^  ([A-Z_]+) ", make.output("help"), re.MULTILINE)
    bare = {re.sub("^(RIDGE|EDDY|FETCH)_|_VARIABLE$", "", name) for name in names} | set(names)
    offered = {"--" + name.lower().replace("_", "-") for name in bare}
    assert options - offered <= {"--resume", "--dry-run"}  # make has its own ways to do these


@pytest.mark.parametrize("saved, named", [("A.MK", "A"), ("A.MK", "A.MK"), ("a.mk", "a.MK")])
def test_the_ending_may_be_in_capitals(make, tmp_path, saved, named):
    (tmp_path / saved).write_text("FLOW = circular\n")
    found = commands(make, f"PIPELINE={tmp_path}/{named}", "fields")
    assert value(found["fields"], "-o") == f"{make.data}/{saved[0]}/fields.nc"


def test_variables_follow_the_rules_of_make(make, tmp_path):
    (tmp_path / "a.mk").write_text(
        "INPUT = Makefile\nA = 1\nU_VARIABLE = $(A)$$\\#%n\nV_VARIABLE := $(A)${FAR}$(DEPTH)\n"
        "A = 2\nA ?= 3\nV_VARIABLE += $(TYPED)\n"
    )
    words = (f"PIPELINE={tmp_path}/a", "TYPED=$(A)", "interpolate")
    found = commands(make, *words, env={"FAR": "far", "DEPTH": "5"})["interpolate"]
    assert (value(found, "--u"), value(found, "--v")) == ("2$#%n", "1far $(A)")


@pytest.mark.parametrize("target", [("-n", "fields"), ("help",), ("-n", "demo"), ("-n", "paper")])
def test_no_typed_variable_is_expanded(make, tmp_path, target):
    """From 4.4 on, make would expand them for the environment of $(shell)."""
    names = ("COLORMAP", "DATA", "CREDIT", "WHATEVER")
    make.output(*(f"{name}=${{shell touch {tmp_path}/x}}" for name in names), *target)
    assert not (tmp_path / "x").exists()


def test_help_lists_targets_pipelines_and_settings(make):
    listed = {line.split()[0] for line in make.output("help").splitlines() if line[:2] == "  "}
    pipelines = {path.stem for path in (ROOT / "pipelines").glob("*.mk")}
    assert {"fetch", "plot", "demo", "test", "install", "INPUT", "STEADY", *pipelines} <= listed


def test_a_plain_make_says_what_is_missing(make, tmp_path):
    error = make.refuses(f"BUILD={tmp_path}/build", env={"PKG_CONFIG_LIBDIR": str(tmp_path)})
    assert "cannot build without: netcdf gsl" in error
    assert "make dependencies" in error


def test_an_unknown_pipeline_lists_those_there_are(make):
    error = make.refuses("-n", "PIPELINE=zzz", "fields")
    listed = error.split("(there are ")[1].split(")")[0].split(", ")
    assert listed == sorted(listed)
    # A user may have saved more pipelines in the checkout.
    assert {"custom", "daily-series", "demo", "line-islands"} <= set(listed)
