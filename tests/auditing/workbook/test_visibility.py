"""What Summary prints is checked against what it holds."""

import re

import openpyxl
import pytest
from openpyxl.comments import Comment

import rumodel
from rumodel.sheets.saved import Location
from tests.support.packages import Package

pytestmark = pytest.mark.sweep


def faults(package, tmp_path):
    return [
        (fault.kind, fault.where) for fault, _ in rumodel.audit(package.save(tmp_path / "a.xlsx")).findings
    ]


def longest_text(package):
    texts = {at: value for at, value in package.saved.cells("Summary").items() if type(value) is str}
    return Location("Summary", *max(texts, key=lambda at: len(texts[at])))


def test_a_ruble_sign_and_a_times_sign_are_no_faults(farm, tmp_path):
    farm.restyle(farm.named("in_capex_rub_per_kw"), number_format=r'#,##0\ "₽"')
    farm.restyle(farm.cell_of("Summary", "capacity.min_dscr"), number_format='0.00"x"')
    farm.restyle(farm.cell_of("Summary", "capacity.value"), font='<b/><sz val="10"/><color rgb="FF008000"/>')
    found = rumodel.audit(farm.save(tmp_path / "dressed.xlsx"))
    assert (found.ok, found.checks["visibility"]) == (True, 0)
    assert "Not looked at: what the charts show" in found.verdict


def test_a_text_that_is_unmerged_is_cut_off(farm, tmp_path):
    where = longest_text(farm)
    assert faults(farm.in_sheet("Summary", f'<mergeCell ref="{where.cell}:[^>]*>', ""), tmp_path) == [
        ("hidden", where)
    ]


def test_a_row_that_shows_only_a_texts_first_line_cuts_it_off(farm, tmp_path):
    where = longest_text(farm)
    assert faults(farm.resize_row(where, 12), tmp_path) == [("hidden", where)]


def test_a_breach_that_has_lost_its_mark_is_a_fault(farm, tmp_path):
    farm.in_sheet("Summary", r"(<formula>AND\(ISNUMBER\(\w+\),\w+)&lt;", r"\1&gt;")
    assert [kind for kind, _ in faults(farm, tmp_path)] == ["format"]


def test_a_chart_that_is_moved_over_the_figures_is_a_fault(farm, tmp_path):
    farm.swap("xl/drawings/drawing1.xml", r"<xdr:row>\d+", "<xdr:row>0")
    assert [kind for kind, _ in faults(farm, tmp_path)] == ["drawn_over"]


@pytest.mark.parametrize(("is_shown", "kinds"), [(False, []), (True, ["drawn_over"])])
def test_a_comment_covers_cells_only_while_it_is_shown(written, tmp_path, is_shown, kinds):
    book = openpyxl.load_workbook(written("conventional"))
    book["Summary"]["A5"].comment = Comment("Checked", "")
    book.save(tmp_path / "commented.xlsx")
    package = Package(tmp_path / "commented.xlsx")
    (part,) = (name for name in package.parts if name.endswith(".vml"))
    prefix = re.search(r"<(\w+):ClientData", package.parts[part])[1]
    anchor = f"<{prefix}:Anchor>1, 0, 4, 0, 3, 0, 7, 0</{prefix}:Anchor>" + f"<{prefix}:Visible/>" * is_shown
    package.swap(part, f"</{prefix}:ClientData>", anchor + r"\g<0>")
    assert [kind for kind, _ in faults(package, tmp_path)] == kinds


def test_a_merge_over_an_input_is_not_read_back_as_a_blank(farm, tmp_path):
    where = farm.named("in_bid_capex_rub_per_kw")
    farm.in_sheet(where.sheet, "</mergeCells>", rf'<mergeCell ref="A{where.row + 1}:{where.cell}"/>\g<0>')
    with pytest.raises(rumodel.InputError) as refused:
        rumodel.load(farm.save(tmp_path / "merged.xlsx"))
    assert refused.value.messages[0].code == "covered"


def test_dates_from_1904_are_not_read_back(farm, tmp_path):
    farm.swap("xl/workbook.xml", "<workbookPr ", r'\g<0>date1904="1" ')
    with pytest.raises(rumodel.InputError) as refused:
        rumodel.load(farm.save(tmp_path / "1904.xlsx"))
    assert refused.value.messages[0].code == "date_system"


def test_a_merge_of_a_whole_sheet_is_refused_before_it_is_read(farm, tmp_path):
    farm.in_sheet("Summary", "</mergeCells>", r'<mergeCell ref="AA1:XFD1048576"/>\g<0>')
    with pytest.raises(rumodel.InputError) as refused:
        rumodel.audit(farm.save(tmp_path / "huge.xlsx"))
    assert refused.value.messages[0].code == "too_many_cells"
