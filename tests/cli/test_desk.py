"""The program on a real desk: pipes that close, Windows paths, interrupted writes."""

import os
import subprocess
import sys

import pytest

from rumodel.cli import app
from rumodel.core.files import replacing
from tests.support.plants import FARM


def test_a_closed_pipe_is_no_failure_and_the_workbook_is_still_written(tmp_path):
    reader, writer = os.pipe()
    os.close(reader)
    for arguments in (["--help"], ["run", "wind", "-o", tmp_path / "wind.xlsx"]):
        finished = subprocess.run(
            [sys.executable, "-m", "rumodel", *arguments], stdout=writer, stderr=subprocess.PIPE
        )
        assert (finished.returncode, finished.stderr) == (0, b"")
    os.close(writer)
    assert (tmp_path / "wind.xlsx").exists()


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
