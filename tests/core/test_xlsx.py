import io
import zipfile

import pytest
import xlsxwriter

from rumodel.core.errors import InputError
from rumodel.core.xlsx import open_workbook


def zipped(parts):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for name, content in parts.items():
            archive.writestr(name, content)
    return file.getvalue()


def test_a_file_from_1c_spells_its_strings_with_a_capital():
    file = io.BytesIO()
    with xlsxwriter.Workbook(file, {"in_memory": True}) as book:
        book.add_worksheet().write_row(0, 0, ["Сумма", 5])
    with zipfile.ZipFile(file) as archive:
        parts = {name.replace("shared", "Shared"): archive.read(name) for name in archive.namelist()}
    assert list(open_workbook(zipped(parts), "1c.xlsx").active.values) == [("Сумма", 5)]


@pytest.mark.parametrize(
    ("part", "limit"), [("xl/worksheets/sheet1.xml", 20_000_000), ("xl/styles.xml", 10**8)]
)
def test_a_small_file_that_unzips_above_the_limit_is_refused(part, limit):
    with pytest.raises(InputError, match=r"21\.0 MB of data"):
        open_workbook(zipped({part: bytes(21_000_000)}), "large.xlsx", limit=limit)


@pytest.mark.parametrize(
    ("content", "code"),
    [
        (b"\xd0\xcf\x11\xe0" + bytes(100), "not_plain_xlsx"),
        (b"PK\x03\x04 cut short", "damaged_workbook"),
        (zipped({"a.txt": "a"}), "damaged_workbook"),
    ],
    ids=["password", "cut short", "another archive"],
)
def test_what_is_not_a_workbook_is_refused(content, code):
    with pytest.raises(InputError) as refused:
        open_workbook(content, "book.xlsx")
    assert refused.value.messages[0].code == code
