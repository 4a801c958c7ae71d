"""`rumodel init`."""

import csv
import io
import re
from pathlib import Path
from typing import Annotated

import typer

from rumodel.cli.options import option
from rumodel.cli.publishing import Lang
from rumodel.cli.terminal import Terminal
from rumodel.core.errors import InputError, did_you_mean, quoted
from rumodel.core.files import check_writable, replacing
from rumodel.core.language import CSV_STYLES, CsvStyle, Language, Text
from rumodel.core.resources import TEMPLATES, read_data

_STARTER = ("project", "prices", "base-rate", "inflation")
_PROJECTS = ("project", "operating", "bid")
_DECIMAL = re.compile(r"^(-?\d+)\.(\d+%?)$")

_SHIPPED = {path.stem: path for path in sorted(TEMPLATES.glob("*.*"))}
_TEMPLATE_HELP = f"Copy this instead: {', '.join(_SHIPPED)}."


def init(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="Where to put the files.")] = Path(),
    template: Annotated[list[str] | None, option("NAME", _TEMPLATE_HELP, "--template", "-t")] = None,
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
            temporary.write_bytes(_content(source, lang))
        terminal.line(Text("Wrote {}", "Записан {}").format(folder / source.name))
    if projects := [source for source in sources if source.stem in _PROJECTS]:
        next_step = Text(
            "Edit the project file, then: rumodel run {}",
            "Заполните файл проекта, затем: rumodel run {} --lang ru",
        )
        project = str(folder / projects[0].name)
        terminal.line(next_step.format(f'"{project}"' if " " in project else project))


def _template(name: str) -> Path:
    if Path(name).stem not in _SHIPPED:
        unknown = Text("--template: there is no {}.", "--template: шаблона {} нет.").format(quoted(name))
        raise InputError(unknown + did_you_mean(name, _SHIPPED))
    return _SHIPPED[Path(name).stem]


def _content(source: Path, lang: Language) -> bytes:
    text = source.read_text(encoding="utf-8")
    if lang == "ru":
        russian = read_data("template-comments-ru.toml")
        text = "\n".join(_translated(line, russian) for line in text.split("\n"))
    if source.suffix == ".csv":
        text = "\n".join(_restyled(line, CSV_STYLES[lang]) for line in text.split("\n"))
    # Without the mark, Excel takes a CSV file for a legacy code page.
    return text.encode("utf-8-sig" if source.suffix == ".csv" and not text.isascii() else "utf-8")


def _translated(line: str, russian: dict[str, str]) -> str:
    for mark in re.finditer("# ", line):
        if line[mark.end() :] in russian:
            return line[: mark.end()] + russian[line[mark.end() :]]
    return line


def _restyled(line: str, style: CsvStyle) -> str:
    """A row of a CSV template with the language's separator and decimal mark. Comments stay as they are."""
    if line.startswith("#") or not line:
        return line
    cells = [_DECIMAL.sub(rf"\1{style.decimal}\2", cell) for cell in next(csv.reader([line]))]
    row = io.StringIO()
    csv.writer(row, delimiter=style.separator, lineterminator="").writerow(cells)
    return row.getvalue()


def _is_untouched(path: Path) -> bool:
    written = [_content(TEMPLATES / path.name, lang) for lang in ("en", "ru")]
    return path.stat().st_size in map(len, written) and path.read_bytes() in written
