"""From a file's bytes to text, whatever the encoding."""

from __future__ import annotations

import codecs
import os
import re
import stat
from pathlib import Path

from rumodel.core.errors import InputError
from rumodel.core.language import Text

# UTF-32 comes first because its little-endian mark begins with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
_CYRILLIC_CODE_PAGES = ("cp1251", "cp866", "koi8_r", "mac_cyrillic")
_COMMONEST_LETTERS = "оеаинтсрвлкмдпуяц"
_SAMPLE_BYTES = 65_536
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x19]")


def read_text(path: Path, limit_bytes: int) -> str:
    """The file's text. InputError if it is missing, unreadable, too large or not text."""
    return decode(read_bytes(path, limit_bytes), str(path))[0]


def read_bytes(path: Path, limit_bytes: int) -> bytes:
    try:
        status = path.stat()
        if not stat.S_ISREG(status.st_mode):
            raise InputError(Text("{}: is not a file", "{}: это не файл").format(path))
        if status.st_size > limit_bytes:
            raise too_large(str(path), status.st_size, limit_bytes)
        return path.read_bytes()
    except InputError:
        raise
    except (FileNotFoundError, NotADirectoryError, ValueError):
        raise InputError(Text("{}: no such file", "{}: файл не найден").format(path)) from None
    except OSError as error:
        raise InputError(
            Text("{}: cannot be read: {}", "{}: не удаётся прочитать: {}").format(path, error.strerror)
        ) from None


def refuse_larger(path: Path, limit_bytes: int) -> None:
    """A limit that is stricter than that of the reader, which reports any other trouble."""
    if os.path.isfile(path) and (size := path.stat().st_size) > limit_bytes:  # noqa: PTH113 (never raises)
        raise too_large(str(path), size, limit_bytes)


def too_large(name: str, size: int, limit: int) -> InputError:
    return InputError(
        Text(
            "{}: too large: {:,.1f} MB of data, and the limit is {:,g} MB",
            "{}: файл слишком велик: {:,.1f} МБ данных при пределе {:,g} МБ",
        ).format(name, size / 1e6, limit / 1e6)
    )


def decode(content: bytes, name: str) -> tuple[str, str]:
    """The text and the name of its encoding."""
    encoding = _unicode_form(content)
    try:
        text = content.decode(encoding or "utf-8")
    except UnicodeDecodeError as error:
        if encoding or _mostly_utf8(content):
            problem = Text(
                "{}: line {}: the encoding is damaged: a byte is not valid {}",
                "{}: строка {}: повреждена кодировка: байт недопустим в {}",
            )
            line = content.count(b"\n", 0, error.start) + 1
            raise InputError(problem.format(name, line, (encoding or "utf-8").removesuffix("-sig"))) from None
        encoding = _code_page(content[max(0, error.start - 200) :][:_SAMPLE_BYTES])
        text = content.decode(encoding, errors="replace")
    text = text.lstrip("\ufeff").rstrip("\x00\x1a")  # padding, and the end-of-file mark of DOS
    if "\x00" in text or _CONTROL.search(text, 0, _SAMPLE_BYTES):
        raise InputError(Text("{}: is not a text file", "{}: это не текстовый файл").format(name))
    return text, (encoding or "utf-8").removesuffix("-sig")


def _unicode_form(content: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return encoding
    # Without a mark, UTF-16 shows by its high bytes: 0 for Latin letters and 4 for Cyrillic.
    start = content[:4096]
    for high, encoding in ((start[1::2], "utf-16-le"), (start[::2], "utf-16-be")):
        if high and 0 in high and high.count(0) + high.count(4) > 0.9 * len(high):
            return encoding
    return None


def _mostly_utf8(content: bytes) -> bool:
    text = content[:_SAMPLE_BYTES].decode("utf-8", errors="replace")
    return len(re.findall("[^\x00-\x7f\ufffd]", text)) > 2 * max(1, text.count("\ufffd"))


def _code_page(sample: bytes) -> str:
    """The code page that gives the most Russian-looking words, or else the Western one.

    General detectors guess badly from the few letters that a file of numbers holds.
    """

    def russian(encoding: str) -> int:
        words = re.findall(r"[^\W\d_]{2,}", sample.decode(encoding, errors="replace"))
        lower_case = "".join(word for word in words if re.fullmatch("[А-Яа-яЁё][а-яё]+", word))
        capitals = sum(bool(re.fullmatch("[А-ЯЁ]+", word)) for word in words)
        return 2 * sum(map(lower_case.count, _COMMONEST_LETTERS)) + capitals

    best = max(_CYRILLIC_CODE_PAGES, key=russian)
    accented_latin = re.search(rb"[A-Za-z][\xc0-\xff]|[\xc0-\xff][A-Za-z]", sample)
    return "cp1252" if accented_latin and not russian(best) else best
