from rumodel.core.report import MOST_SHOWN
from rumodel.core.result_table import Column, ResultTable
from rumodel.core.units import MILLION_RUB

COLUMNS = [
    Column(None, "Plant", lambda size: f"No. {size}"),
    Column("size", None, lambda size: size),
    Column("cost", "Cost", lambda size: size * 1.5e6, MILLION_RUB),
]


def test_each_view_takes_the_columns_that_have_its_kind_of_heading():
    table = ResultTable(COLUMNS, [1, 2])
    assert (
        table.records()
        == table.frame().to_dict("records")
        == [{"size": 1, "cost": 1.5e6}, {"size": 2, "cost": 3e6}]
    )
    assert table.cells() == (["Plant", "Cost"], [["No. 1", 1.5e6], ["No. 2", 3e6]], [None, MILLION_RUB])
    (shown,) = table.parts()
    assert (shown.headers, shown.rows, shown.left) == (
        ["Plant", "Cost"],
        [["No. 1", "1.5"], ["No. 2", "3.0"]],
        [0],
    )


def test_a_report_counts_the_rows_that_it_leaves_out():
    shown, more = ResultTable(COLUMNS, range(MOST_SHOWN + 7)).parts()
    assert (len(shown.rows), "7 more" in more) == (MOST_SHOWN, True)


def test_a_column_whose_rows_differ_in_unit_shows_its_own_figures_on_the_right():
    share = Column("share", "", lambda size: size / 4, show=lambda size: f"{size}/4")
    table = ResultTable([COLUMNS[0], share], [1])
    shown = table.printed()
    assert (shown.headers, shown.rows, shown.left) == (["Plant", ""], [["No. 1", "1/4"]], [0])
    assert table.records() == [{"share": 0.25}]
