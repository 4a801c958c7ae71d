"""The CSV templates in each language's style, filled in as Excel would save them."""

from pathlib import Path

import pytest


@pytest.mark.parametrize(
    ("command", "figures"),
    [
        ("portfolio portfolio.csv", "totals"),
        ("auction auction.csv", "support_cost"),
    ],
)
def test_a_russian_template_has_semicolons_and_gives_the_same_figures(cli, command, figures):
    arguments, found = command.split(), {}
    for lang in ("en", "ru"):
        cli("init", "--template", arguments[-1], "--lang", lang)
        found[lang] = cli(*arguments, "--json").json[figures]
    rows = [row for row in Path(arguments[-1]).read_text("utf-8-sig").splitlines()[1:] if row[0] != "#"]
    assert all(";" in row and "." not in row for row in rows[1:])
    assert found["ru"]
    assert found["ru"] == found["en"]


def test_a_russian_statement_template_is_read_with_its_decimal_commas(cli):
    cli("init", "--template", "faulty-statement", "--lang", "ru")
    first, *_ = cli("audit", "wind", "--against", "faulty-statement.csv", "--json").json["differences"]
    assert (first["typed"], first["stated"]) == ("72,0", 0.72)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "cp1251"])
@pytest.mark.parametrize(
    ("command", "row", "entries"),
    [
        ("portfolio", "Кольская, 1-я очередь;wind;12,500;2017;62 000,5;0,315;12,4%;;", "projects"),
        ("auction", "Кольская, 1-я очередь;wind;2017;12,500;62 000,5;0,7", "winners"),
    ],
)
def test_a_filled_in_russian_template_needs_no_option(cli, command, row, entries, encoding):
    cli("init", "--template", command, "--lang", "ru")
    file = Path(f"{command}.csv")
    comment, header, *_ = file.read_text("utf-8-sig").splitlines()
    comment += ";" * (header.count(";") - comment.count(";"))  # Excel pads every row
    file.write_text("\r\n".join([comment, header, row]), encoding, newline="")
    (entry,) = cli(command, file, "--json").json[entries]
    assert (entry["name"], entry["capacity_mw"]) == ("Кольская, 1-я очередь", 12.5)
    assert entry["capex_rub_per_kw"] == 62_000.5
