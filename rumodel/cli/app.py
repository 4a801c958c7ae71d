"""The `rumodel` program: its commands, and how it ends."""

import atexit
import gc
import os
import re
import sys
from collections.abc import Sequence
from typing import Annotated

import typer

from rumodel.cli.auditing import audit, explain, validate
from rumodel.cli.init import init
from rumodel.cli.real_options import app as real_options
from rumodel.cli.run import run
from rumodel.cli.series import series
from rumodel.cli.studies import auction, conventional, portfolio, risk, solve
from rumodel.cli.terminal import Terminal, survive_any_encoding
from rumodel.core.errors import InputError
from rumodel.core.language import Language, Text
from rumodel.core.version import __version__

BAD_INPUT = 2

app = typer.Typer(
    name="rumodel",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"]},
)

for command in (run, init, validate, series, explain, audit, risk, solve, auction, portfolio, conventional):
    app.command()(command)
app.add_typer(real_options, name="options")


def _show_version(asked: bool) -> None:
    if asked:
        print(f"rumodel {__version__}")
        raise typer.Exit


@app.callback()
def _program(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version.")
    ] = False,
) -> None:
    """A financial model of wind, solar and small hydro projects under Russia's capacity mechanism.

    Start with `rumodel run wind`, then `rumodel init` for a project of your own.
    Exit codes: 0 done, 1 an audit or validation found differences, 2 bad input.
    """


def main(arguments: Sequence[str] | None = None) -> None:
    """Run a command line. Always ends in SystemExit."""
    typed = list(sys.argv[1:] if arguments is None else arguments)
    survive_any_encoding()
    try:
        app(typed, prog_name="rumodel")
    except InputError as error:
        language: Language = "ru" if re.search(r"--lang[ =]ru\b", " ".join(typed), re.IGNORECASE) else "en"
        terminal = Terminal(language, stderr=True)
        terminal.lines(Text("Error: ", "Ошибка: ") + error.message, "red")
        sys.exit(BAD_INPUT)


def program() -> None:
    """`main` as a process of its own."""
    # A workbook is many small objects that stay alive to the end: rescanning them is wasted time.
    gc.set_threshold(200_000)
    # The matrices are tiny, and idle BLAS threads slow a forecast badly on a busy machine.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    atexit.register(gc.freeze)
    main()
