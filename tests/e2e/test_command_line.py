"""Help, typed values, suggestions, progress and the closing summary."""

import os
import pty
import re
import shlex
import subprocess

import pytest
from study_support import assert_same_values, attributes, fields_from, island, read

COMMANDS = ["fetch", "info", "interpolate", "integrate", "fields", "run", "ridges", "eddies"]
SMALL = ["--region", "14,16,-1.5,0", "--samples", 3]


@pytest.fixture
def source(tmp_path):
    return island().write(tmp_path / "in.nc")


def test_overview_and_version(ltve):
    assert re.findall(r"^  ([a-z]+)  ", ltve("--help").stdout, re.MULTILINE) == COMMANDS
    version = ltve("--version", env={"LTVE_SIMD": "scalar"}).stdout
    assert re.fullmatch(r"ltve \d+\.\d+\.\d+ \(scalar\)\n", version)
    bare = ltve.attempt()
    assert bare.returncode == 2 and "--help" in bare.stderr


@pytest.mark.parametrize("command", COMMANDS)
def test_help_has_examples_that_parse(ltve, command):
    text = ltve(command, "--help").stdout
    assert text == ltve("help", command).stdout
    assert max(map(len, text.splitlines()[1:])) <= 80
    examples = re.findall(rf"^  ltve ({command} .*)", text.replace("\\\n", ""), re.MULTILINE)
    assert examples
    for example in examples:  # --help acts once all that comes before it has been read
        assert ltve(*shlex.split(example), "--help").stdout == text


def test_help_begins_with_what_everyone_needs(ltve):
    options = re.findall(r"^  (?:-., )?--([a-z-]+)", ltve("run", "--help").stdout, re.MULTILINE)
    assert options[:6] == ["start", "duration", "region", "spacing", "fields", "output"]
    assert len(options) == len(set(options))


def test_typed_forms_mean_the_same(ltve, source):
    expected = fields_from(ltve, source, *SMALL, "--start", "2014-01-09", "--duration", "-5d")
    for typed in [
        "--start 2014-1-9 --duration -5D",
        "--start 20140109 --duration '-5 days'",
        "--start 2014/01/09 --duration -5 days",
        "--start=2014-01-09T00:00:00Z --duration=-120h",
        "--start '2014-01-09 00:00' --duration -7200min",
        "--start 2014-01-08T19:00-05:00 --duration −432000s",
        "--start 2014-01-09 --duration -5d --spacing=1/2 --fields 'FTLE, ltve_l2'",
        "--start 2014-01-09 --duration -5d --region '14, 16, -3/2, 0'",
    ]:
        assert_same_values(fields_from(ltve, source, *SMALL, *shlex.split(typed)), expected)


@pytest.mark.parametrize(
    ("typed", "message"),
    [
        ("run --start 01/02/2014", "--start: '01/02/2014' is ambiguous"),
        ("run --duration 2months", "--duration: '2months' is not a duration"),
        ("run --spacing 0,25", "the decimal mark is a point"),
        ("run --region 1,2,3", "--region: '1,2,3' is not four numbers"),
        ("run --samples 2.5", "--samples: '2.5' is not a whole number"),
        ("run --duration", "--duration needs a value"),
        ("run --steady=yes", "--steady: it takes no value"),
        ("run --durration 5d", "unknown option '--durration'; did you mean '--duration'?"),
        ("run -region 1,2,3,4", "did you mean '--region'?"),
        ("run --flow circular --fields ftle,ltve_frechett", "did you mean 'ltve_frechet'?"),
        ("run --flow circular --fields hausdorff", "did you mean 'ltve_hausdorff'?"),
        ("run --flow circular --fields vorticity", "choose from ftle, ltve_l2,"),
        ("run --flow circular --boundary extnd", "did you mean 'extend'?"),
        ("run --flow doublegyre", "did you mean 'double-gyre'?"),
        ("intergrate", "unknown command 'intergrate'; did you mean 'integrate'?"),
        ("feilds", "did you mean 'fields'?"),
    ],
)
def test_mistakes_are_explained(ltve, typed, message):
    assert message in ltve.refuses(*typed.split(), status=2)


@pytest.mark.parametrize("name", ["Côte d'Azur, été", " blank first", "-dash", "50%s #1?", "c:"])
def test_awkward_paths(ltve, tmp_path, source, name):
    options = [*SMALL, "--duration", "2d"]
    expected = fields_from(ltve, source, *options)
    (tmp_path / name).mkdir()
    source.rename(tmp_path / name / f"{name}.nc")
    output = f"{name}/new/{name}.nc"
    arguments = ["run", *map(str, options), "--every", "1d", "--count", "1", "-o", output]
    ltve(*arguments, "--", name)
    (tmp_path / output).rename(tmp_path / "moved.nc")
    assert_same_values(
        {key: value.squeeze() for key, value in read(tmp_path / "moved.nc").items()},
        {key: value.squeeze() for key, value in expected.items()},
    )
    found = attributes(tmp_path / "moved.nc")
    assert shlex.split(found["history"])[1:] == ["ltve", *arguments, "--", name]
    assert found["input_files"] == f"{name}.nc"


@pytest.fixture
def decimal_commas(tmp_path):
    """The environment of a locale that is compiled here, since few machines have one installed."""
    letters = "".join(f"<U{code:04X}> \\x{code:02x}\n" for code in range(128))
    (tmp_path / "letters").write_text(f"<code_set_name> ASCII\nCHARMAP\n{letters}END CHARMAP\n")
    (tmp_path / "numbers").write_text(
        'LC_NUMERIC\ndecimal_point ","\nthousands_sep "."\ngrouping 3\nEND LC_NUMERIC\n'
    )
    compiler = ["localedef", "-c", "-f", "./letters", "-i", "./numbers", "./commas"]
    subprocess.run(compiler, cwd=tmp_path, capture_output=True, check=False)
    env = {"LOCPATH": str(tmp_path), "LC_NUMERIC": "commas", "LC_ALL": "", "LANG": "C"}
    assert subprocess.check_output(["/usr/bin/printf", "%.1f", "1"], env=env) == b"1,0"
    return {**env, "ASAN_OPTIONS": "detect_leaks=0"}  # glibc's newlocale leaks a copy of LOCPATH


def test_a_locale_with_decimal_commas(ltve, source, decimal_commas):
    options = [source, *SMALL, "--duration", "2.5d", "--spacing", "0.25"]
    assert_same_values(fields_from(ltve, *options, env=decimal_commas), fields_from(ltve, *options))


def test_a_terminal_gets_a_bar_with_the_time_remaining(ltve, tmp_path):
    screen, terminal = pty.openpty()
    command = [ltve.path, "run", "--flow", "double-gyre", "--spacing", "1/4000", "--threads", "1"]
    env = {**os.environ, "TERM": "xterm"}
    bar = rb"\rComputing fields \[#* *\] +\d+%, \d+:\d\d:\d\d left"
    with subprocess.Popen(command, cwd=tmp_path, stderr=terminal, env=env) as process:
        os.close(terminal)
        shown = b""
        try:
            while not re.search(bar, shown):
                shown += os.read(screen, 4096)
        finally:
            process.terminate()
    os.close(screen)
    assert b"\n" not in shown


def test_plain_lines_elsewhere_and_silence_on_request(ltve, source):
    result = ltve("run", source, *SMALL, "--duration", "2d")
    assert result.stdout == ""
    assert "Computing fields" in result.stderr.splitlines()
    assert "\033" not in result.stderr and "[" not in result.stderr
    quiet = ltve("run", source, *SMALL, "--duration", "2d", "--quiet")
    assert quiet.stdout + quiet.stderr == ""
