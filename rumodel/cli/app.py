"""The `rumodel` program: its commands, and how it ends."""

import atexit
import gc
import io
import os
import re
import signal
import sys
from collections import Counter
from collections.abc import Sequence
from typing import Annotated, Any, cast

import typer
from typer.core import TyperArgument, TyperCommand, TyperGroup

from rumodel.cli.auditing import audit, explain, validate
from rumodel.cli.init import init
from rumodel.cli.options import with_shared_options
from rumodel.cli.publishing import DifferencesFoundError
from rumodel.cli.real_options import lattice, paradox, timing
from rumodel.cli.run import run
from rumodel.cli.series import series
from rumodel.cli.studies import auction, compare, conventional, portfolio, risk, solve
from rumodel.cli.terminal import Terminal
from rumodel.core.errors import InputError
from rumodel.core.language import Language, Text, join
from rumodel.core.messages import in_terminal
from rumodel.core.version import __version__

DIFFERENCES_FOUND, BAD_INPUT = 1, 2


def _without_types(parameters: list[Any]) -> list[Any]:
    """Help is for people who do not program: no `<bool>` beside a switch, and no `<str>` beside PROJECT."""
    for parameter in parameters:
        if isinstance(parameter, TyperArgument) or parameter.is_flag:
            cast(Any, parameter).display_type = lambda ctx: ""  # Typer has no setting for this
    return parameters


class PlainGroup(TyperGroup):
    def get_params(self, ctx: Any) -> list[Any]:
        return _without_types(super().get_params(ctx))


class PlainCommand(TyperCommand):
    def get_params(self, ctx: Any) -> list[Any]:
        return _without_types(super().get_params(ctx))

    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        """Click would keep only the last of an option that is given twice."""
        twice = Text("{} is given twice, but takes one value", "{} задан дважды, а принимает одно значение")
        for option, count in Counter(self.make_parser(ctx).parse_args(list(args))[2]).items():
            if count > 1 and not option.multiple and not getattr(option, "is_flag", False):
                raise InputError(twice.format(option.opts[0]))
        return super().parse_args(ctx, args)


app = typer.Typer(
    name="rumodel",
    cls=PlainGroup,
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"]},
)

_STUDIES = (compare, risk, solve, auction, portfolio, conventional)
for command in (run, init, validate, series, explain, audit, *_STUDIES):
    app.command(cls=PlainCommand)(with_shared_options(command))
real_options = typer.Typer(
    cls=PlainGroup,
    no_args_is_help=True,
    help="Real-option models: when to build, how large, and under which support scheme.",
)
for model in (timing, paradox, lattice):
    real_options.command(cls=PlainCommand)(with_shared_options(model))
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

    Start with `rumodel init --template operating` for a plant that runs, or `--template bid` for a new one.

    Exit codes: 0 done, 1 an audit or validation found differences, 2 bad input.
    """


def main(arguments: Sequence[str] | None = None) -> None:
    """Run a command line. Always ends in SystemExit."""
    typed = list(sys.argv[1:] if arguments is None else arguments)
    try:
        app(arguments, prog_name="rumodel")  # given None, Typer expands ~ and wildcards on Windows
    except DifferencesFoundError:
        sys.exit(DIFFERENCES_FOUND)
    except SystemExit as ended:  # libraries end with 1 on an interruption
        sys.exit(BAD_INPUT if ended.code == DIFFERENCES_FOUND else ended.code)
    except InputError as error:
        _fail(join("\n", map(in_terminal, error.messages)), typed)
    except OSError as error:  # such as a full disk
        theirs = Text(
            "the system could not read or write: {}", "система не смогла прочитать или записать: {}"
        )
        _fail(theirs.format(error), typed)
    except Exception as error:
        if os.environ.get("RUMODEL_DEBUG"):
            raise
        ours = Text(
            "rumodel itself failed ({}: {}). Please report it; RUMODEL_DEBUG=1 shows where.",
            "сбой в самой программе ({}: {}). Сообщите о нём; подробности покажет RUMODEL_DEBUG=1.",
        )
        _fail(ours.format(type(error).__name__, str(error)[:200]), typed)


def _fail(message: str, typed: Sequence[str]) -> None:
    language: Language = "ru" if re.search(r"--lang[ =]ru\b", " ".join(typed), re.IGNORECASE) else "en"
    Terminal(language, stderr=True).lines(Text("Error: ", "Ошибка: ") + message, "red")
    sys.exit(BAD_INPUT)


def program() -> None:
    """`main` as a process of its own."""
    # A workbook is many small objects that stay alive to the end: rescanning them is wasted time.
    gc.set_threshold(3_000_000)
    # The matrices are tiny, and idle BLAS threads slow a forecast badly on a busy machine.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    atexit.register(gc.freeze)
    signal.signal(
        signal.SIGTERM, lambda number, _: sys.exit(128 + number)
    )  # so that a half-written file is removed
    if hasattr(signal, "SIGPIPE"):  # ends quietly under `| head`, as other programs do
        signal.signal(signal.SIGPIPE, signal.SIG_DFL)
    if isinstance(sys.stdout, io.TextIOWrapper):  # a console's encoding may lack some letters
        sys.stdout.reconfigure(errors="backslashreplace", line_buffering=True)
    main()
