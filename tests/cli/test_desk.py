"""The program on a real desk: pipes that close, Windows paths, interrupted writes."""

import errno
import os
import signal
import subprocess
import sys
from pathlib import Path

import pytest

import rumodel
from rumodel.cli import app
from rumodel.core.files import replacing
from tests.support.plants import FARM


def test_a_closed_pipe_ends_it_quietly_and_the_workbook_is_still_written(tmp_path):
    reader, writer = os.pipe()
    os.close(reader)
    for arguments in (["--help"], ["run", "wind", "-o", tmp_path / "wind.xlsx"]):
        finished = subprocess.run(
            [sys.executable, "-m", "rumodel", *arguments], stdout=writer, stderr=subprocess.PIPE
        )
        assert (finished.returncode, finished.stderr) == (-signal.SIGPIPE, b"")
    os.close(writer)
    assert (tmp_path / "wind.xlsx").exists()


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="no device that is always full")
@pytest.mark.parametrize("arguments", [["run", "wind", "--json"], ["explain", "wind"]])
def test_output_to_a_full_disk_is_no_failure_of_rumodels(arguments):
    with Path("/dev/full").open("w") as full:
        finished = subprocess.run(
            [sys.executable, "-m", "rumodel", *arguments], stdout=full, stderr=subprocess.PIPE
        )
    (line,) = finished.stderr.decode().splitlines()
    assert (finished.returncode, os.strerror(errno.ENOSPC) in line, "rumodel itself" in line) == (
        2,
        True,
        False,
    )


def test_a_full_disk_leaves_the_old_workbook_whole(tmp_path, monkeypatch):
    def write_half(path, content):
        path.write_text("half")
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    result = rumodel.run("wind")
    old = result.to_excel(tmp_path / "a.xlsx").read_bytes()
    monkeypatch.setattr(Path, "write_bytes", write_half)
    with pytest.raises(rumodel.InputError) as refused:
        result.to_excel(tmp_path / "a.xlsx", lang="ru")
    assert refused.value.messages[0].code == "disk_full"
    assert [path.read_bytes() for path in tmp_path.iterdir()] == [old]


def test_typer_reads_the_programs_arguments_itself(monkeypatch):
    passed = []
    monkeypatch.setattr(app, "app", lambda arguments, **_: passed.append(arguments))
    app.main()
    assert passed == [None]


@pytest.mark.parametrize(
    "line",
    [
        r'file = "data\forecast.csv"',
        r'file = "data\own.csv"',
        r'key_rate = { file = ["a.csv", "data\rates.xlsx"] }',
    ],
)
def test_a_windows_path_in_double_quotes_gets_the_hint_on_backslashes(cli, tmp_path, line):
    (tmp_path / "farm.toml").write_text(FARM.read_text().replace("[market]", f"[market]\n{line}"))
    finished = cli("run", "farm.toml")
    assert finished.code == 2
    assert "with / between folders" in finished.err


def test_no_help_shows_a_python_type(cli):
    commands = [[each.name or each.callback.__name__] for each in app.app.registered_commands]
    commands += [["options", each.callback.__name__] for each in app.real_options.registered_commands]
    for command in [[], ["options"], *commands]:
        finished = cli(*command, "--help")
        assert finished.code == 0
        assert [name for name in ("<bool>", "<str>", "<int>", "<path>") if name in finished.out] == [], (
            command
        )


def test_what_a_killed_write_leaves_is_removed_by_the_next(tmp_path):
    killed = f"""
import os, pathlib
from rumodel.core.files import replacing
with replacing(pathlib.Path({str(tmp_path / "a.xlsx")!r})) as temporary:
    temporary.write_text("half")
    os._exit(9)
"""
    subprocess.run([sys.executable, "-c", killed])
    assert len(list(tmp_path.iterdir())) == 1
    with replacing(tmp_path / "a.xlsx") as temporary:
        temporary.write_text("whole")
    assert [path.name for path in tmp_path.iterdir()] == ["a.xlsx"]
