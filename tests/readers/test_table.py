import openpyxl
import pytest

from rumodel.core.errors import InputError
from tests.support.records import read_table, records_of


def table_of(tmp_path, text, encoding="utf-8", **options):
    path = tmp_path / "table.csv"
    path.write_bytes(text.encode(encoding))
    return read_table(path, **options)


@pytest.mark.parametrize("separator", [";", "\t", "|"])
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1251"])
def test_a_table_among_titles_and_notes(tmp_path, separator, encoding):
    text = "Заявки, отбор\nИсточник;пример\n\nПроект;Мощность, МВт;Капзатраты\n;;руб./кВт\n"
    text += "Ветер;10,5;64 909\n\nСолнце;-;108 055\nИтого;10,5;\n* условные данные\n"
    (path := tmp_path / "table.csv").write_bytes(text.replace(";", separator).encode(encoding))
    records = records_of(path, ["проект"])
    table = records.table
    assert table.header == ["Проект", "Мощность, МВт", "Капзатраты, руб./кВт"]
    assert table.rows.tolist() == [6, 8, 9]
    assert table.text(0) == ["Ветер", "Солнце", "Итого"]
    assert table.numbers(2).values[:2].tolist() == [64909, 108055]
    assert list(records.skipped) == [10]


def test_years_across_with_an_empty_corner(tmp_path):
    table = table_of(tmp_path, ",2017,2018\nprice,977,980.5\nshare,78%,78%\n")
    assert table.header == ["", "2017", "2018"]
    assert table.numbers(2).decimals.tolist() == [1, 0]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("a b\n1 2.5\n2 3\n", "separator='space'"),
        ('name,mw,capex\n"A,1,2\nB,3,4\nC,5,6\n', "row 2: a quotation mark is left open"),
        ("name,capex\n", "no rows below"),
        (" \n\n", "is empty"),
        ("<!DOCTYPE html><p>Not found", "HTML"),
    ],
)
def test_refusals(tmp_path, text, message):
    with pytest.raises(InputError, match=message):
        table_of(tmp_path, text)


@pytest.mark.parametrize(
    "text", ["sep=;\na;b\n1;2,5\n", '"a,b"\n"1,2.5"\n', "a,b\r1,2.5\r", 'a, b\n1, "2.5"']
)
def test_odd_dialects(tmp_path, text):
    table = table_of(tmp_path, text)
    assert (table.header, table.numbers(1).values.tolist()) == (["a", "b"], [2.5])


def test_a_large_plain_file_and_one_whose_long_row_hides_a_short_one(tmp_path):
    lines = ["a,b", *(f"{row},{row}.5" for row in range(2, 2001))]
    table = table_of(tmp_path, "\r\n".join(lines))
    assert table.rows.tolist() == list(range(2, 2001))
    assert table.numbers(1).values.tolist() == [row + 0.5 for row in table.rows]
    lines[700], lines[900] = "701,701,5", "901"
    assert list(table_of(tmp_path, "\n".join(lines)).spills()) == [699]


def test_the_sheet_is_found_by_its_headings_or_asked_for(tmp_path):
    book = openpyxl.Workbook()
    for title, rows in {"Old": [("a", "b"), (1, 2)], "Bids": [("name", "share"), ("A", 0.655)]}.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    sheet["B2"].number_format = "0%"
    book.save(path := tmp_path / "bids.xlsx")
    assert read_table(path, ["name"]).text(1) == ["65.5%"]
    assert read_table(path, sheet="old").header == ["a", "b"]
    with pytest.raises(InputError, match="sheet='Old' or sheet='Bids'"):
        read_table(path)
    with pytest.raises(InputError, match="no sheet 'New'"):
        read_table(path, sheet="New")


def test_a_comment_and_spaces_in_cells_do_not_hide_the_commas(tmp_path):
    table = table_of(tmp_path, "# two plants\nname ,capacity \nSite 1,10\nSite 2,25\n")
    assert table.header == ["name", "capacity"]
    assert table.numbers(1).values.tolist() == [10, 25]


def test_another_encoding_or_separator_is_named(tmp_path):
    (path := tmp_path / "table.txt").write_bytes("Год Цена\n2020 1,5\n".encode("koi8_r"))
    assert read_table(path, encoding="koi8_r", separator="space").header == ["Год", "Цена"]


def test_a_web_page_keeps_its_decimal_commas(tmp_path):
    table = table_of(tmp_path, "<table><tr><th>Year<th>Rate<tr><td>2020<td>8,2<tr><td>2021<td>7.500</table>")
    assert (table.header, table.text(1)) == (["Year", "Rate"], ["8,2", "7.500"])


def test_odd_signs_do_not_turn_utf_8_into_another_encoding(tmp_path):
    assert table_of(tmp_path, "name,mw\nA 🙂,10\n").text(0) == ["A 🙂"]
