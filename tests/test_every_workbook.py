"""Every kind of workbook, in both languages, against what Excel demands and LibreOffice forgives."""

import re
import zipfile
from contextlib import chdir
from xml.etree import ElementTree

import openpyxl
import pytest

from rumodel.cli.app import main

COMMANDS = {
    "project": "run wind-actual.toml --set debt.share=0.6 --set debt.margin=0.02",
    "risk": "risk wind --draws 2000",
    "solve": "solve wind --for bid",
    "auction": "auction auction.csv",
    "portfolio": "portfolio portfolio.csv",
    "conventional": "conventional conventional.toml",
    "statement": "audit wind --against faulty-statement.csv",
    "bridge": "audit wind --against wind-actual.toml",
    "timing": "options timing",
    "paradox": "options paradox",
    "lattice": "options lattice",
}
# All are in Excel 2007, so none needs the _xlfn prefix or an array formula.
FUNCTIONS = (
    "ABS AND AVERAGE CHAR CHOOSE COUNT COUNTIF COUNTIFS EXP IF IFERROR INDEX IRR ISNUMBER LN MATCH MAX MIN "
    "NORMSDIST NOT NPV OR SIGN SQRT SUM SUMIF SUMIFS SUMPRODUCT INT MONTH NA NORMSINV SMALL YEAR"
)
TEXT = re.compile(r'"(?:[^"]|"")*"')
SHEET_PREFIX = re.compile(r"('[^']+'|\w+)!")


@pytest.fixture(
    scope="module", params=[(kind, lang) for kind in COMMANDS for lang in ("en", "ru")], ids="-".join
)
def written(request, tmp_path_factory):
    kind, lang = request.param
    folder = tmp_path_factory.mktemp(kind)
    files = [word for word in COMMANDS[kind].split() if word.endswith((".toml", ".csv"))]
    with chdir(folder):
        for arguments in (
            *(["init", "-t", file] for file in files),
            [*COMMANDS[kind].split(), "-o", "w.xlsx"],
        ):
            with pytest.raises(SystemExit) as ended:
                main([*arguments, "--lang", lang])
            assert ended.value.code in (0, 1)
    return lang, folder / "w.xlsx", openpyxl.load_workbook(folder / "w.xlsx")


def cells(workbook, kind):
    return [cell for sheet in workbook for cell in sheet._cells.values() if cell.data_type == kind]


@pytest.mark.sweep(keep=2)
def test_it_keeps_to_excels_limits(written):
    _, path, workbook = written
    with zipfile.ZipFile(path) as archive:
        for name in archive.namelist():
            addresses = [
                cell.get("r") for cell in ElementTree.fromstring(archive.read(name)).findall(".//{*}row/{*}c")
            ]
            assert len(addresses) == len(set(addresses))
            assert not re.search(rb"<(c:)?v>(nan|-?inf|None|True|False|#(?!N/A))", archive.read(name)), name

    for name in workbook.sheetnames:
        assert re.fullmatch(r"[^][:*?/\\']{1,31}", name)
    for name in workbook.defined_names:
        assert re.fullmatch(r"[a-z][a-z0-9_]*_[a-z0-9_]{1,200}", name)  # with _ it cannot be a cell's address

    for formula in {cell.value for cell in cells(workbook, "f")}:
        bare = TEXT.sub("", formula)
        assert len(formula) <= 8192
        assert all(len(text) <= 257 for text in TEXT.findall(formula))
        assert {prefix.strip("'") for prefix in SHEET_PREFIX.findall(bare)} <= set(workbook.sheetnames)
        assert set(re.findall(r"([A-Z][A-Z.]+)\(", bare)) <= set(FUNCTIONS.split())

    for sheet in workbook:
        for rule in sheet.data_validations.dataValidation:
            assert len(rule.errorTitle or "") <= 32
            assert len(rule.error or "") <= 255
            assert len(rule.formula1) <= 255
        for formatting in sheet.conditional_formatting:
            assert not any("!" in TEXT.sub("", part) for rule in formatting.rules for part in rule.formula)


@pytest.mark.sweep(keep=2)
def test_its_prose_is_in_one_language(written):
    lang, path, workbook = written
    with zipfile.ZipFile(path) as archive:
        charts = "".join(archive.read(name).decode() for name in archive.namelist() if "charts/chart" in name)
    texts = {cell.value for cell in cells(workbook, "s") if cell.parent.title != "rumodel"}
    texts |= {*workbook.sheetnames, *re.findall(r"<(?:a:t|c:v)>([^<]+)<", charts)}
    if lang == "en":
        strays = [text for text in texts if re.search("[а-я]{4}", text)]
    else:
        # Names, keys and cited titles stay Latin; an English label is a capitalised word, or a phrase.
        english = re.compile(r"^[A-Z][a-z]{2,}\b|\b(the|of|is|by|a month|a year)\b")
        strays = [text for text in texts if english.search(text) and not re.search("[а-я]{2}", text)]
        own_names = "".join(file.read_text(encoding="utf-8") for file in path.parent.glob("*.[tc]*"))
        strays = [text for text in strays if text not in own_names and not re.search(r"\(20\d\d\)$", text)]
    assert strays == []
