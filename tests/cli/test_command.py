"""What all commands share: help, exit statuses, and output files that are replaced whole."""

import json
import os
import re
import resource
import signal
import stat
import subprocess
import time
from pathlib import Path

import numpy as np
import pytest
from scipy.signal import lfilter

TABLE = "t,u,y\n" + "".join(f"{k},{k % 3},{k % 7}.5\n" for k in range(500))


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "run.csv").write_text(TABLE)
    (tmp_path / "old.csv").write_text("old")
    return tmp_path


def assert_untouched(folder):
    assert sorted(path.name for path in folder.iterdir()) == ["old.csv", "run.csv"]
    assert (folder / "old.csv").read_text() == "old"
    assert (folder / "run.csv").read_text() == TABLE


def test_every_command_has_help_with_an_example(imrep):
    overview = imrep("--help").stdout
    names = re.findall(r"^  (\w+)  +[A-Z]", overview, re.MULTILINE)
    assert {"identify", "validate", "simulate", "plan", "diff", "pencil"} <= set(names)
    for name in names:
        assert f"  imrep {name} " in overview
        options, examples = imrep(name, "--help").stdout.split("\nExample")
        assert f"imrep {name} " in examples
        assert all(flag in options for flag in re.findall(r"--[\w-]+", examples))


def test_version(imrep):
    assert re.fullmatch(r"imrep \d+\.\d+\.\d+\n", imrep("--version").stdout)


@pytest.mark.parametrize("line, words", [
    ("", "a command is needed"),
    ("identfy run.csv", "'identfy' is not a command"),
    ("identify run.csv", "--output is required"),
    ("identify -o old.csv", "DATA is required"),
    ("identify run.csv -o old.csv --ordre 2", "--ordre"),
    ("identify run.csv -o old.csv --order -1", "--order is -1 but must lie in"),
    ("identify run.csv -o old.csv --order two", "not a number"),
    ("identify run.csv -o old.csv --order 2 --order 3", "more than once"),
    ("identify run.csv -o old.csv --hold cubic", "zoh|foh|spline"),
    ("identify run.csv -o old.csv --stable --no-stable", "contradict"),
    ("identify run.csv -o old.csv --memory 5", "--memory has no meaning without --stream"),
    ("identify run.csv -o old.csv --stream --alpha 5", "--alpha has no meaning with --stream"),
    ("identify run.csv -o old.csv --dt 0", "must be positive"),
    ("identify run.csv -o old.csv --dt nan", "not a finite number"),
    ("identify run.csv -o old.csv --dt 1 --time t", "not both"),
    ("identify run.csv -o old.csv --inputs u --outputs 2", "choose u twice"),
    ("identify - - -o old.csv", "only once"),
    ("identify run.csv -o ./run.csv", "would overwrite an input"),
])
def test_wrong_usage(imrep, folder, line, words):
    result = imrep(*line.split(), status=2)
    assert words in result.stderr and result.stdout == ""
    assert_untouched(folder)


@pytest.mark.parametrize("line, words", [
    ("identify absent.csv -o old.csv", "cannot read absent.csv: No such file"),
    ("identify . -o old.csv", "Is a directory"),
    ("identify run.csv -o old.csv --inputs valve", "the columns are 1 't', 2 'u', 3 'y'"),
    ("identify run.csv -o absent/model.json", "cannot write absent/model.json"),
    ("identify run.csv -o .", "Is a directory"),
    ("inspect run.csv -o /dev/full", "No space left"),
    ("show run.csv", "run.csv: "),
])
def test_refusal(imrep, folder, line, words):
    assert words in imrep(*line.split(), status=1).stderr
    assert_untouched(folder)


def test_full_disk_leaves_the_old_file(imrep, folder):
    def limit():
        resource.setrlimit(resource.RLIMIT_FSIZE, (100, 100))

    result = imrep("inspect", "run.csv", "-o", "old.csv", status=1, preexec_fn=limit)
    assert "cannot write old.csv" in result.stderr
    assert_untouched(folder)


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_interruption_leaves_the_old_file_and_no_litter(command, folder, number):
    with subprocess.Popen([command, "identify", "-", "-o", "old.csv"], cwd=folder,
                          stdin=subprocess.PIPE,
                          preexec_fn=lambda: signal.signal(number, signal.SIG_DFL)) as process:
        while len(list(folder.iterdir())) == 2 and process.poll() is None:
            time.sleep(0.01)
        process.send_signal(number)
        assert process.wait() == -number
    assert_untouched(folder)


def test_link_is_followed_and_permissions_are_kept(imrep, folder):
    (folder / "old.csv").chmod(0o640)
    (folder / "link").symlink_to("old.csv")
    imrep("inspect", "run.csv", "-o", "link")
    assert (folder / "link").is_symlink() and (folder / "old.csv").read_text() == TABLE
    assert stat.S_IMODE((folder / "old.csv").stat().st_mode) == 0o640


def test_named_pipe_is_written_and_not_replaced(imrep, folder):
    os.mkfifo("pipe")
    with open(os.open("pipe", os.O_RDONLY | os.O_NONBLOCK)) as pipe:
        imrep("inspect", "run.csv", "-o", "pipe")
        assert pipe.read() == TABLE


def test_standard_output_by_name_appends_where_the_shell_does(command, folder):
    with open(folder / "old.csv", "a") as log:
        subprocess.run([command, "inspect", folder / "run.csv", "-o", "/dev/stdout"], stdout=log,
                       check=True)
    assert (folder / "old.csv").read_text() == "old" + TABLE


def test_names_are_never_formulas_and_read_back(imrep):
    written = imrep("inspect", "-", "-o", "-", stdin='t,=SUM(A1)+1,"a,""b"""\n0,1,2\n').stdout
    assert written == 't,\'=SUM(A1)+1,"a,""b"""\n0,1,2\n'
    assert imrep("inspect", "-", "-o", "-", stdin=written).stdout == written


@pytest.mark.parametrize("mebibytes", [120, 195, 260, 400, 2000])
def test_limit_on_memory_never_hangs(imrep, command, write_csv, mebibytes):
    if b"__asan_init" in Path(command).read_bytes():
        pytest.skip("AddressSanitizer reserves terabytes of addresses")
    u = np.repeat(np.random.default_rng(1).normal(size=300), 10)
    write_csv("run.csv", t=np.arange(3000), u=u, y=lfilter([0, 0.2], [1, -0.9], u))
    result = imrep("identify", "run.csv", "-o", "m.json", status=None, env={
        name: value for name, value in os.environ.items() if name != "OPENBLAS_NUM_THREADS"
    }, preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_AS, (mebibytes << 20,) * 2))
    if result.returncode != 0:
        assert mebibytes < 400 and result.returncode == 1 and "out of memory" in result.stderr
    else:
        assert json.loads(imrep("show", "m.json", "--json").stdout)["gain"] == [[pytest.approx(2)]]
