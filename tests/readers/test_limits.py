import zipfile

import pytest

from rumodel.core.errors import InputError
from rumodel.core.files import read_text
from rumodel.readers import read_file


def test_a_file_above_200_mb(tmp_path):
    with (path := tmp_path / "large.csv").open("wb") as file:
        file.truncate(200_000_001)
    with pytest.raises(InputError, match="limit is 200 MB"):
        read_file(path)


def test_a_small_workbook_that_unzips_above_200_mb(tmp_path):
    path = tmp_path / "large.xlsx"
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for part in range(21):
            archive.writestr(f"xl/worksheets/sheet{part}.xml", bytes(10_000_000))
    with pytest.raises(InputError, match=r"210\.0 MB of data"):
        read_file(path)


def test_more_than_five_million_rows(tmp_path):
    (path := tmp_path / "long.csv").write_text("1,2\n" * 5_001_000)
    with pytest.raises(InputError, match="5,000,000 rows"):
        read_file(path)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"\xd0\xcf\x11\xe0" + "EncryptedPackage".encode("utf-16-le"), "password"),
        (b"PK\x03\x04 cut short", "damaged"),
        (b"%PDF-1.7", "PDF"),
    ],
)
def test_what_is_not_a_workbook(tmp_path, content, message):
    (path := tmp_path / "book.xlsx").write_bytes(content)
    with pytest.raises(InputError, match=message):
        read_file(path)


def test_what_is_not_text(tmp_path):
    with pytest.raises(InputError, match="no such file"):
        read_text(tmp_path / "absent", 100)
    with pytest.raises(InputError, match="is not a file"):
        read_text(tmp_path, 100)
    (path := tmp_path / "picture").write_bytes(b"\x89PNG\r\n\x1a\n\x00\x00\x00\rIHDR")
    with pytest.raises(InputError, match="is not text"):
        read_text(path, 100)


@pytest.mark.parametrize(("part", "form"), [("content.xml", ".ods"), ("xl/workbook.bin", ".xlsb")])
def test_other_workbooks_are_refused_by_name(tmp_path, part, form):
    with zipfile.ZipFile(path := tmp_path / "book", "w") as archive:
        archive.writestr(part, "")
    with pytest.raises(InputError, match=f"{form} files are not read"):
        read_file(path)
