"""Page 1: what the plant is worth or earns, why, how the scenarios compare, and what makes that doubtful."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from rumodel.appraisal import headlines
from rumodel.appraisal.headlines import Figure, with_unit
from rumodel.appraisal.workbook.pack import charts, pages, status
from rumodel.appraisal.workbook.pack.covenant_tests import quarter_of_lowest
from rumodel.appraisal.workbook.pack.links import Links
from rumodel.appraisal.workbook.pack.pages import COLUMNS, GAP, LINE, THIRD, Box, Mark, Pages, Row, beside
from rumodel.appraisal.workbook.pack.value import discount_factor
from rumodel.appraisal.workbook.pack.year_table import (
    COSTS,
    SHORT_RATE,
    PrintedRow,
    entry,
    less,
    number_style,
    signed_terms,
)
from rumodel.core.charts import GREY, NAVY, Chart, Series
from rumodel.core.language import NOT_AVAILABLE, Text
from rumodel.core.messages import Message
from rumodel.core.report import INDICATIVE_HEADING
from rumodel.core.units import DATE, MILLION_RUB, MW, RATE, YEAR, Unit
from rumodel.model import discounting, inputs, operations, timing
from rumodel.model.scheme import CAPACITY, PREMIUM, Scheme
from rumodel.model.valuation import split_year_factor
from rumodel.sheets import styles
from rumodel.sheets.sheet import Live, letters

_Fact = tuple[str | Live, str | Live, Unit | None]  # its caption, itself and its unit

_STATUS_SPAN, _FACT_SPAN = 8, 3
_AIRY_LINE = 14.25
_LONG_NAME = 70
_NO_HEADROOM = Text("none", "нет")
_SMALLEST_CHARTS, _LARGEST_CHARTS = 11 * LINE, 21 * LINE
_LINES_FOR_NEW_ALERTS = 2
_FEW_CASES = 3
_HEADLINE = replace(pages.TILE, size=20, gutter=True)
_CAPTION = replace(pages.TILE, size=9, bold=False, color=GREY, gutter=True)
_LABEL = replace(pages.TEXT, align="left", indent=1)
_CAPTIONS = {
    "value": Text(
        "The present value of the cash flows after the date", "Приведённые потоки после даты оценки"
    ),
    "equity_value": Text("Enterprise value less net debt", "Стоимость бизнеса за вычетом чистого долга"),
    "min_dscr": Text(
        "Cash over debt service, in the tests ahead", "Поток к платежам по долгу в предстоящих тестах"
    ),
    "npv": Text(
        "All cash flows, discounted to the first investment",
        "Все потоки, приведённые к году первых инвестиций",
    ),
    "irr": Text("After tax, before financing", "После налогов, без учёта финансирования"),
    "first_year_price": Text(
        "What the capacity contract pays at first", "Плата по договору в начале поставки"
    ),
    "contract_price_rub_per_mwh": Text("It grows with inflation", "Индексируется на инфляцию"),
}


def write_page(paper: Pages, links: Links) -> list[Message]:
    """Returns the warnings that found room on it."""
    state = status.Status(links)
    paper.add([_title(links, state)])
    paper.add(_facts(links))
    paper.skip()
    panels = beside(*(_panel(links, figures) for figures in headlines.panels(links.appraisal)))
    paper.add(_blanked(panels, state), _AIRY_LINE if len(links.cases) <= _FEW_CASES else 0)
    paper.add([_which_equity(links)] if links.appraisal.has_date else [])
    paper.skip()
    if rows := _cases(links):
        paper.add(_blanked(rows, state))
        paper.skip()

    alerts = [Box(COLUMNS, state.alerts_within(_LINES_FOR_NEW_ALERTS), pages.NOTICE)]
    for_alerts = min(paper.height([alerts]) + _LINES_FOR_NEW_ALERTS * LINE, paper.room)
    rows = status.caveat_rows(links.layout.book, paper.sheet, (doubt for _, doubt in state.doubts))
    # Doubts give way to the charts, all but the first, unless the charts must go to the next page anyway.
    room = paper.room - for_alerts - GAP
    if paper.height(rows[:1]) + _SMALLEST_CHARTS <= room:
        room -= _SMALLEST_CHARTS
    doubts = [row for count, row in enumerate(rows, 1) if paper.height(rows[:count]) <= room]
    said = [warning for warnings, _ in state.doubts[: len(doubts)] for warning in warnings]
    for_charts = min(paper.room - paper.height(doubts) - for_alerts - GAP / 2, _LARGEST_CHARTS)
    if for_charts >= _SMALLEST_CHARTS:
        paper.charts(_blanked_charts(links, state), for_charts)
        paper.skip(GAP / 2)
    paper.add(doubts)
    paper.fill(alerts)
    if for_charts < _SMALLEST_CHARTS:
        paper.run_on()
        paper.charts(_blanked_charts(links, state), _LARGEST_CHARTS)
    return said


def _blanked(rows: Sequence[Row], state: status.Status) -> list[Row]:
    """With no figure while an input cannot be used."""

    def blanked(box: Box) -> Box:
        if isinstance(box.content, Live) and (box.style.unit or box.style.align == "right"):
            return box._replace(content=state.blanked(box.content))
        return box

    return [list(map(blanked, row)) for row in rows]


def _blanked_charts(links: Links, state: status.Status) -> list[Chart]:
    def blanked(series: Series) -> Series:
        return replace(series, y=[state.blanked(point) for point in series.y if isinstance(point, Live)])

    return [replace(chart, series=list(map(blanked, chart.series))) for chart in _charts(links)]


def _title(links: Links, state: status.Status) -> Row:
    name = links.appraisal.project.name
    style = pages.TITLE if len(name) < _LONG_NAME else replace(pages.TITLE, size=11)
    title = links.formula(
        'IF({indicative}=1,{mark},"")&{name}',
        indicative=links.cell(inputs.indicative),
        mark=INDICATIVE_HEADING + ": ",
        name=links.name,
    )
    return [Box(COLUMNS - _STATUS_SPAN, title, style), state.box(_STATUS_SPAN)]


def _facts(links: Links) -> list[Row]:
    """The plant in one line, with a caption over each fact."""
    appraisal, year_before = links.appraisal, links.year_before
    facts: list[_Fact] = [
        (Text("Technology", "Технология"), links.technology, None),
        (MW.caption(Text("Capacity", "Мощность")), links.cell(inputs.capacity_mw), replace(MW, decimals=1)),
        (Text("First output", "Начало выработки"), links.cell(timing.first_output_year), YEAR),
        (Text("Contract ends", "Окончание ДПМ"), year_before(timing.contract_end), YEAR),
        (Text("Life ends", "Конец срока службы"), year_before(timing.end), YEAR),
        *(_running_facts if appraisal.has_date else _new_facts)(links),
    ]
    plain = replace(pages.BOLD, size=10, align="left", indent=1)
    return [
        [
            Box(_FACT_SPAN, label, replace(_LABEL, color=GREY, wrap=False, rule_above=NAVY))
            for label, _, _ in facts
        ],
        [Box(_FACT_SPAN, figure, number_style(plain, unit) if unit else plain) for _, figure, unit in facts],
    ]


_RATE = Text("Discount rate", "Ставка дисконта")


def _running_facts(links: Links) -> list[_Fact]:
    rate, spread = links.cell(discounting.discount_rate), links.cell(inputs.spread)
    floating = Text("Discount: base rate +", "Дисконт: ДГО +")
    return [
        (inputs.valuation_date.label, links.figure(inputs.valuation_date), DATE),
        (
            links.formula(
                "IF(ISNUMBER({spread}),{floating},{flat})", spread=spread, floating=floating, flat=_RATE
            ),
            links.formula("IF(ISNUMBER({spread}),{spread},{rate})", spread=spread, rate=rate),
            RATE,
        ),
        (Text("Money", "Суммы"), _MONEY, None),
    ]


def _new_facts(links: Links) -> list[_Fact]:
    """Once a valuation date is typed in, the value at that date takes the last place."""
    value = links.cell(CAPACITY["value"])
    either = "IF(ISNUMBER({value}),{at_date},{otherwise})"
    label = MILLION_RUB.caption(Text("EV at the date", "EV на дату"))
    return [
        (MILLION_RUB.caption(Text("CAPEX", "Инвестиции")), links.cell(operations.total_capex), MILLION_RUB),
        (_RATE, links.cell(discounting.discount_rate), RATE),
        (
            links.formula(either, value=value, at_date=label, otherwise=Text("Money", "Суммы")),
            links.formula(either, value=value, at_date=value, otherwise=_MONEY),
            MILLION_RUB,
        ),
    ]


_MONEY = Text("Nominal, no VAT", "Номинал, без НДС")


def _panel(links: Links, figures: Sequence[Figure]) -> list[Row]:
    lead, *others = figures
    caption = with_unit(lead.label, lead.unit)
    rows = [
        [Box(THIRD, caption, replace(pages.TILE, gutter=True))],
        [Box(THIRD, links.figure(lead.line), number_style(_HEADLINE, lead.unit))],
        [Box(THIRD, _CAPTIONS[lead.name], _CAPTION)],
    ]
    if lead.name == links.appraisal.headline:
        rows += _sources_of_value(links, lead)
    for figure in others:
        label = figure.label if figure.unit == lead.unit else with_unit(figure.label, figure.unit)
        if figure.name in headlines.PARTS_OF_NET_DEBT:
            rows.append(_part_of_net_debt(links, figure))
        elif figure.name in headlines.OF_A_PRICE:
            rows.append(_of_a_price(links, label, figure))
        else:
            rows.append(_line(label, _shown(links, figure), figure.unit))
        if figure.name == headlines.PARTS_OF_NET_DEBT[-1]:
            rows.append(_line(lead.label, links.figure(lead.line), lead.unit, is_total=True))
        if figure.line is inputs.covenant:
            rows.append(_headroom(links))
    return rows


def _shown(links: Links, figure: Figure, scheme: Scheme = CAPACITY, scenario: str | None = None) -> Live:
    if figure.name == "min_dscr_year":
        return quarter_of_lowest(links, scheme, scenario)
    return links.figure(figure.line, scenario)


def _part_of_net_debt(links: Links, part: Figure) -> Row:
    """Net debt that is stated as a whole takes the first part's row, and leaves the others empty."""
    (whole,) = headlines.figures(links.appraisal, ["net_debt"])
    is_first = part.name == headlines.PARTS_OF_NET_DEBT[0]
    cells = {
        "other": links.cell(CAPACITY["other_net_debt"]),
        "own": links.cell(part.line),
        "whole": links.cell(whole.line),
    }
    signed = "{own}" if part.line is CAPACITY["reserve_at_date"] else "-{own}"
    instead = "-{whole}" if is_first else '""'
    figure = links.formula(
        f"IF(ISNUMBER({{other}}),IF(ABS({{other}})<1,{signed},{instead}),{{other}})", **cells
    )
    label = links.formula(
        "IF(ISNUMBER({other}),IF(ABS({other})<1,{label},{instead}),{label})",
        other=cells["other"],
        label=part.label,
        instead=whole.label if is_first else "",
    )
    return _line(label, figure, part.unit)


def _of_a_price(links: Links, label: str, figure: Figure) -> Row:
    """Empty until there is a price."""
    template, price = 'IF(ISNUMBER({price}),{shown},"")', links.cell(inputs.purchase_price)
    shown = links.formula(template, price=price, shown=links.cell(figure.line))
    return _line(links.formula(template, price=price, shown=label), shown, figure.unit)


def _which_equity(links: Links) -> Row:
    flows = links.cell(CAPACITY["equity_dcf"])
    line = links.formula('IF(ISNUMBER({flows}),{text},"")', flows=flows, text=headlines.WHICH_EQUITY)
    return pages.paragraph(line, replace(_LABEL, color=GREY, align="center", indent=0))


def _line(label: str | Live, figure: Live, unit: Unit, *, is_total: bool = False) -> Row:
    style = replace(_LABEL, bold=True, rule_above=GREY) if is_total else _LABEL
    return [Box(THIRD - 2, label, style), Box(2, figure, number_style(pages.right(style), unit))]


def _headroom(links: Links) -> Row:
    share = links.formula(
        "IF(ISNUMBER({lowest}),IF({lowest}>={covenant},IF({lowest}>0,1-{covenant}/{lowest},0),{breached}),{none})",
        lowest=links.cell(CAPACITY["min_dscr"]),
        covenant=links.cell(inputs.covenant),
        breached=_NO_HEADROOM,
        none=NOT_AVAILABLE,
    )
    row = _line(Text("Headroom: cash may fall by", "Запас потока до ковенанта"), share, SHORT_RATE)
    row[1] = row[1]._replace(marks=[Mark("{cell}=" + links.literal(_NO_HEADROOM), styles.BAD)])
    return row


def _sources_of_value(links: Links, lead: Figure) -> list[Row]:
    """The present value of each part of the cash flow."""
    factor, whole = links.row(discount_factor(links.appraisal)), links.cell(lead.line)
    invested = operations.capex, CAPACITY["working_capital_increase"]
    rows = []
    for part in (
        entry(CAPACITY["support"]),
        entry(operations.electricity_revenue),
        PrintedRow([CAPACITY["loss_avoided"]], Text("Operating costs", "Операционные затраты"), COSTS),
        less(CAPACITY["profit_tax"]),
        less(*invested, label=Text("CAPEX and working capital", "Инвестиции и оборотный капитал")),
    ):
        terms, flows = signed_terms(
            "SUMPRODUCT({row},{factor})", list(map(links.row, part.lines)), len(part.added)
        )
        at_date = {}
        if (
            operations.capex in part.lines and links.appraisal.has_date
        ):  # stated working capital is not by year
            terms += "+{excess}*{weight}"
            at_date = {
                "excess": links.cell(CAPACITY["working_capital_excess"]),
                "weight": links.cell(split_year_factor),
            }
        worth = links.formula(
            f"IF(ISNUMBER({{whole}}),{terms},{{whole}})", whole=whole, factor=factor, **flows, **at_date
        )
        rows.append(_line(part.label or part.lines[0].label, worth, lead.unit))
    return [*rows, _line(lead.heading, whole, lead.unit, is_total=True)]


def _cases(links: Links) -> list[Row]:
    """The scenarios, and the other scheme, each in a row."""
    appraisal = links.appraisal
    shown: list[tuple[str | Live, Scheme, str | None]] = [
        (case.title, CAPACITY, case.name) for case in links.cases
    ]
    title = Text("Scenarios, million rub (see Assumptions)", "Сценарии, млн руб. (см. «Допущения»)")
    if PREMIUM in appraisal.schemes and len(shown) == 1:
        title = MILLION_RUB.caption(Text("Support schemes", "Схемы поддержки"))
        shown = [(CAPACITY.label, CAPACITY, None), (_premium_label(links), PREMIUM, None)]
    elif PREMIUM in appraisal.schemes:
        shown.append((_premium_label(links), PREMIUM, None))
    if len(shown) == 1:
        return []
    columns = headlines.compared(appraisal)
    span = (COLUMNS - THIRD) // len(columns)
    first = COLUMNS - span * len(columns)
    headings = [
        each.heading if each.unit == MILLION_RUB else with_unit(each.heading, each.unit) for each in columns
    ]
    rows = [pages.header(first, title, span, headings)]
    covenants = [
        letters(first + span * at) for at, each in enumerate(columns) if each.line is inputs.covenant
    ]
    breach = [Mark(f"AND(ISNUMBER({{cell}}),{{cell}}<${column}{{row}})", styles.BAD) for column in covenants]
    for name, scheme, scenario in shown:
        style = pages.TOTAL if len(rows) == 1 else pages.ROW
        rows.append([Box(first, name, style)])
        for figure in headlines.compared(appraisal, scheme):
            marks = breach if figure.name == "min_dscr" else ()
            rows[-1].append(
                Box(span, _shown(links, figure, scheme, scenario), number_style(style, figure.unit), marks)
            )
    return rows


def _premium_label(links: Links) -> Live:
    differ = links.cell(links.appraisal.model["alert.premium_unmatched"])
    matched = PREMIUM.label + headlines.PREMIUM_MATCHED
    return links.formula(
        "IF({differ},{label},{matched})", differ=differ, label=PREMIUM.label, matched=matched
    )


def _charts(links: Links) -> list[Chart]:
    if not links.appraisal.has_date:
        return [charts.price(links), charts.cumulative_cash_flow(links)]
    if not headlines.has_any_loan(links.appraisal):
        return [charts.revenue(links), charts.cash_flow(links)]
    return [charts.revenue(links), charts.cover(links)]
