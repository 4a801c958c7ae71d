"""Opening an .xlsx file with openpyxl, which sets no limits of its own."""

from __future__ import annotations

import io
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

from rumodel.core.errors import InputError
from rumodel.core.files import too_large
from rumodel.core.language import Text
from rumodel.core.messages import Message

if TYPE_CHECKING:
    from openpyxl import Workbook

ZIP_MARK = b"PK\x03\x04"
OLE_MARK = b"\xd0\xcf\x11\xe0"  # both the old .xls format and a workbook with a password
LIMIT_UNZIPPED = 200_000_000
_LIMIT_STYLES = 20_000_000  # openpyxl builds a dozen objects for each style
_STRINGS, _STRINGS_OF_1C = "xl/sharedStrings.xml", "xl/SharedStrings.xml"


def open_workbook(
    content: bytes,
    name: str,
    *,
    formulas: bool = False,
    read_only: bool = True,
    rich_text: bool = False,
    limit: int = LIMIT_UNZIPPED,
) -> Workbook:
    """The workbook with its saved results, or else its `formulas`. InputError if it is too large, locked or damaged.

    A `read_only` workbook parses a sheet as its rows are taken, so take them inside `guarded`.
    """
    import openpyxl

    file = checked_archive(content, name, limit)
    with guarded(name):
        return openpyxl.load_workbook(
            file, read_only=read_only, data_only=not formulas, keep_links=False, rich_text=rich_text
        )


def checked_archive(content: bytes, name: str, limit: int = LIMIT_UNZIPPED) -> io.BytesIO:
    if content.startswith(OLE_MARK):
        finding = Text(
            "is an old .xls file or is protected by a password: save it as a plain .xlsx",
            "файл в старом формате .xls или защищён паролем: сохраните его как обычный .xlsx",
        )
        raise InputError(Message("not_plain_xlsx", finding).at(name))
    file = io.BytesIO(content)
    with guarded(name), zipfile.ZipFile(file) as archive:
        # zipfile never yields more than a part's declared size, so the declared sizes can be trusted.
        sizes = {part.filename: part.file_size for part in archive.infolist()}
        if (size := sum(part.file_size for part in archive.infolist())) > limit:
            raise too_large(name, size, limit)
        if (size := sizes.get("xl/styles.xml", 0)) > _LIMIT_STYLES:
            raise too_large(name, size, _LIMIT_STYLES)
        if _STRINGS_OF_1C in sizes and _STRINGS not in sizes:  # its own list of parts has the small letter
            with zipfile.ZipFile(file, "a") as mended:
                mended.writestr(_STRINGS, mended.read(_STRINGS_OF_1C))
    return file


@contextmanager
def guarded(name: str) -> Iterator[None]:
    """A damaged workbook can raise almost any exception; this makes it one InputError.

    openpyxl's warnings are about what it would lose on saving, which rumodel never does with it.
    """
    try:
        with warnings.catch_warnings(action="ignore"):
            yield
    except InputError:
        raise
    except Exception as error:
        finding = Text(
            "is not an Excel workbook, or is damaged ({})", "это не книга Excel, или она повреждена ({})"
        ).format(type(error).__name__)
        raise InputError(Message("damaged_workbook", finding).at(name)) from None
