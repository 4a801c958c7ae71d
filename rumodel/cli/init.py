"""`rumodel init`."""

from pathlib import Path
from typing import Annotated

import typer

from rumodel.cli.options import Lang
from rumodel.cli.terminal import Terminal
from rumodel.core.errors import InputError
from rumodel.core.files import check_writable, replacing
from rumodel.core.language import Text
from rumodel.core.resources import TEMPLATES
from rumodel.core.spelling import did_you_mean, quoted

_STARTER = ("project", "prices", "base-rate", "inflation")
_SHIPPED = {path.stem: path for path in sorted(TEMPLATES.glob("*.*"))}


def init(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="Where to put the files.")] = Path(),
    template: Annotated[
        list[str] | None,
        typer.Option("--template", "-t", metavar="NAME", help=f"Copy this instead: {', '.join(_SHIPPED)}."),
    ] = None,
    lang: Lang = "en",
    force: Annotated[bool, typer.Option("--force", help="Replace files that have been changed.")] = False,
) -> None:
    """Start a project: write a commented project file and blank series files."""
    sources = [_template(name) for name in template or _STARTER]
    terminal = Terminal(lang)
    for source in sources:
        check_writable(folder / source.name, force=force, replaceable=_is_untouched)
    for source in sources:
        with replacing(folder / source.name) as temporary:
            temporary.write_bytes(source.read_bytes())
        terminal.line(Text("Wrote {}", "Записан {}").format(folder / source.name))
    if not template:
        next_step = Text(
            "Edit the project file, then: rumodel run {}", "Заполните файл проекта, затем: rumodel run {}"
        )
        project = str(folder / "project.toml")
        terminal.line(next_step.format(f'"{project}"' if " " in project else project))


def _template(name: str) -> Path:
    if Path(name).stem not in _SHIPPED:
        unknown = Text("--template: there is no {}.", "--template: шаблона {} нет.").format(quoted(name))
        raise InputError(unknown + did_you_mean(name, _SHIPPED))
    return _SHIPPED[Path(name).stem]


def _is_untouched(path: Path) -> bool:
    source = TEMPLATES / path.name
    return path.stat().st_size == source.stat().st_size and path.read_bytes() == source.read_bytes()
