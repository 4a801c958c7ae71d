from rumodel.core.report import MOST_SHOWN
from rumodel.core.result_table import Column, ResultTable
from rumodel.core.units import MILLION_RUB

COLUMNS = [
    Column("", "Plant", lambda size: f"No. {size}"),
    Column("size", "", lambda size: size),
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
