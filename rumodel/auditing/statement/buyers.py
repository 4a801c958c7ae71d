"""Where in a register a wrong month is: how it compares with the other months, and whose row accounts for it."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from statistics import median

from rumodel.appraisal.result import Result
from rumodel.auditing.statement.causes import rubles_of
from rumodel.auditing.statement.comparing import ByPeriod, usual_month
from rumodel.auditing.statement.expected import PRICE, is_summed
from rumodel.auditing.statement.finding import Finding
from rumodel.auditing.statement.scaling import Stated
from rumodel.auditing.statement.sums import Sums
from rumodel.core.errors import quoted
from rumodel.core.language import Text, join, year_ranges

_CLOSE = 0.01  # of the month's gap
_MOST_RANGES = 60  # characters of row numbers


def with_buyers(findings: Sequence[Finding], sums: Sums, result: Result) -> list[Finding]:
    figures = ByPeriod(sums.figures)

    def located(finding: Finding) -> Finding:
        figure = finding.figure
        is_open = finding.verdict in ("first", "further") and not finding.reason and not finding.detail
        if not is_open or not figure.is_part_of_year or not figure.model:
            return finding
        peers = [
            each for each in figures.in_year(figure.line, figure.year) if each is not figure and each.model
        ]
        usual = usual_month(figure, peers)
        if figure.line is PRICE and usual and usual.value and not usual.is_exact:
            return replace(finding, detail=_against_other_prices(figure, usual, result))
        if not is_summed(figure.line):
            return finding
        said: list[str] = []
        if usual and not usual.is_exact:
            apart = Text(
                "it is {} than in the other periods of {}", "это на {}, чем в остальных периодах {} года"
            )
            said.append(apart.format(_by_how_much(figure, figure.value - usual.value), figure.year))
        rows: list[int] = []
        if len(figure.entries) > 1 or figure.entries[0].buyer:
            gap = figure.value - (usual.value if usual else finding.expected)
            culprit, rows = _culprit(figure, peers, gap, sums)
            said.append(culprit or _rows(figure))
        return replace(finding, detail=join("; ", filter(None, said)), wrong_row=min(rows, default=0))

    return list(map(located, findings))


def _against_other_prices(price: Stated, usual: Stated, result: Result) -> Text:
    """Where the whole year is off the model, it is the gap to the other months that shows who was overpaid."""
    return Text(
        "against the other periods of {} it is {:+.2%}, or {:+,.0f} rub",
        "по сравнению с остальными периодами {} года это {:+.2%}, или {:+,.0f} руб.",
    ).format(price.year, price.value / usual.value - 1, rubles_of(replace(price, model=usual.value), result))


def _by_buyer(figure: Stated, sums: Sums) -> dict[str, float]:
    values: dict[str, float] = defaultdict(float)
    for entry in figure.entries:
        values[entry.buyer] += sums.cells[entry].amounts[0] / figure.share
    return values


def _culprit(figure: Stated, peers: Sequence[Stated], gap: float, sums: Sums) -> tuple[str, list[int]]:
    """The one buyer whose departure from its usual amount is the whole of the period's gap, and its rows."""
    own, others = _by_buyer(figure, sums), [_by_buyer(peer, sums) for peer in peers]
    buyers = {buyer for each in (own, *others) for buyer in each if buyer} if others else set()
    departures = {
        buyer: own.get(buyer, 0) - median(each.get(buyer, 0) for each in others) for buyer in buyers
    }
    departing = [buyer for buyer, departure in departures.items() if abs(departure) > _CLOSE * abs(gap)]
    if len(departing) != 1:
        return "", []
    buyer = departing[0]
    rows = [entry.row for entry in figure.entries if entry.buyer == buyer]
    if not rows:
        return Text("{} has no row in this period", "в этом периоде нет строки {}").format(quoted(buyer)), []
    return Text(
        "{}, row {}, has {} than in its other periods",
        "у покупателя {}, строка {}, на {}, чем в других периодах",
    ).format(quoted(buyer), _ranges(rows), _by_how_much(figure, departures[buyer])), rows


def _rows(figure: Stated) -> str:
    rows = [entry.row for entry in figure.entries]
    return Text("the sum of rows {}", "сумма строк {}").format(_ranges(rows)) if len(set(rows)) > 1 else ""


def _ranges(rows: list[int]) -> str:
    listed = year_ranges(sorted(set(rows)))
    return listed if len(listed) <= _MOST_RANGES else listed[:_MOST_RANGES].rpartition(", ")[0] + ", …"


def _by_how_much(figure: Stated, value: float) -> Text:
    unit = figure.line.unit
    more_or_less = Text(" more", " больше") if value > 0 else Text(" less", " меньше")
    return unit.show_with_label(abs(value) * figure.share) + more_or_less
