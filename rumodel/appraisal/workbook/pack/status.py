"""What makes the answer doubtful: inputs that cannot be used, failed checks, live alerts, and warnings."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import replace

from rumodel.appraisal.appraisal import Appraisal
from rumodel.appraisal.plain_words import in_plain_words
from rumodel.appraisal.warnings import standing_warnings
from rumodel.appraisal.warnings.actuals import about_net_debt, about_stated_prices
from rumodel.appraisal.warnings.coherence import trend_warnings
from rumodel.appraisal.workbook.checks import FAILED_CHECKS, verdicts
from rumodel.appraisal.workbook.freshness import changed_inputs
from rumodel.appraisal.workbook.pack import pages
from rumodel.appraisal.workbook.pack.covenant_tests import quarter_of_lowest
from rumodel.appraisal.workbook.pack.links import Links, ShownCase
from rumodel.appraisal.workbook.pack.pages import Box, Mark, Row
from rumodel.core.charts import GREEN
from rumodel.core.language import Text
from rumodel.core.messages import Message
from rumodel.core.report import INDICATIVE
from rumodel.model import single_rate
from rumodel.model.alerts import Alert, Refusal
from rumodel.model.scheme import CAPACITY
from rumodel.sheets import styles
from rumodel.sheets.book import Book
from rumodel.sheets.computed import computed
from rumodel.sheets.references import taken_apart
from rumodel.sheets.sheet import Live, Sheet

_STATUS, _ALERTS, _REFUSALS = "out_status", "out_alerts", "out_refusals"
BULLET = "•  "
_ALL_WELL = Text("All checks hold, and no alert is raised", "Проверки пройдены, сигналов нет")
_DOUBTS = Text(
    "All checks hold. Read the foot of this page", "Проверки пройдены. См. оговорки внизу страницы"
)
_WARNED = Text(
    "All checks hold. See the warnings under Assumptions",
    "Проверки пройдены. См. предупреждения в «Допущениях»",
)
_RAISED = Text("Alerts at the foot of this page: ", "Предупреждений (см. ниже): ")
_FAILED = Text(
    "Do not rely on these figures. Checks that fail: ", "Цифрам нельзя доверять. Ошибок в проверках: "
)
_REFUSED = Text("No figures: see the foot of this page", "Расчёт невозможен: см. внизу страницы")
_OUTDATED = Text(
    "Inputs have been edited, so the warnings written for the first ones are no longer shown here. They are on the "
    "Notes sheet; run rumodel on this workbook to renew them.",
    "Данные изменены, поэтому предупреждения к первоначальным данным здесь больше не показаны. Они есть на листе "
    "«Примечания»; чтобы обновить их, пересчитайте книгу в rumodel.",
)
_MORE = Text("More alerts are on the Checks sheet: ", "На листе «Проверки» есть ещё сигналы: ")
_FAILED_ADVICE = Text(
    "A check fails. Open the Checks sheet, and undo the edit that broke it.",
    "Проверка не пройдена. Откройте лист «Проверки» и отмените правку, которая её нарушила.",
)
_NO_DATE = Text(
    "There is no valuation date, and so no value. Type one on the Inputs sheet.",
    "Дата оценки не задана, поэтому стоимости нет. Введите её на листе «Исходные данные».",
)
_BREACH = Text("DSCR falls below the covenant. ", "DSCR опускается ниже ковенанта. ")
_BREACH_ADVICE = Text(
    "Reshape the repayments, borrow less or agree a waiver.",
    "Измените график погашения, уменьшите долг или согласуйте с банком отказ от применения ковенанта.",
)
_TRENDS = Message(
    "reference_trends",
    Text(
        "This is a reference project. Its market follows trend lines drawn in 2015, which have long parted from "
        "real prices and inflation, so it shows the method and values no real plant.",
        "Это эталонный проект. Его рынок задан трендами 2015 года, которые давно разошлись с реальными ценами и "
        "инфляцией: он показывает метод, а не стоимость реального объекта.",
    ),
)


def doubts(appraisal: Appraisal) -> list[tuple[list[Message], Message]]:
    """The warnings that belong on a first page: each after those that it stands for."""
    project, of_trends = appraisal.project, trend_warnings(appraisal.project, appraisal.values)
    found = sorted(
        standing_warnings(project),
        key=lambda warning: warning.code not in (INDICATIVE, single_rate.CAVEAT.code),
    )
    for finder in (about_stated_prices, about_net_debt):
        found += finder(project, appraisal.values)
    listed = [(of_trends, _TRENDS)] if of_trends else []
    for warning in (*found, *project.market.warnings):
        if warning not in of_trends and warning.severity != "reading":
            listed.append(([warning], warning))
    return listed


def caveat_rows(book: Book, sheet: Sheet, warnings: Iterable[Message]) -> list[Row]:
    """A paragraph for each warning. Once an input is edited, one line says so in place of those that rest on it."""
    rows, instead = [], BULLET + _OUTDATED
    for warning in warnings:
        text: Text | Live = BULLET + in_plain_words(warning)
        if warning.code not in (single_rate.CAVEAT.code, _TRENDS.code) and isinstance(text, Text):
            template = "IF({changed}>0,{instead},{text})"
            text, instead = (
                computed(sheet, template, changed=changed_inputs(book), instead=instead, text=text),
                Text("", ""),
            )
        rows.append(pages.paragraph(text, pages.NOTICE))
    return rows


def live_alerts(book: Book) -> Live:
    """The first page's list of raised alerts, for a sheet that a study puts in front of it."""
    _, (area,) = taken_apart(book.names[_ALERTS], "")
    sheet = next(sheet for sheet in book.sheets if sheet.name == area.sheet)
    return Live(book.names[_ALERTS], sheet.cells[area.top, area.left].value)


class Status:
    """`alerts` is one live text with a line for each alert that is raised, so that the others take no room."""

    def __init__(self, links: Links) -> None:
        self._links = links
        holds = list(verdicts(links.layout).values())
        self._failed = Live(links.layout.book.names[FAILED_CHECKS], holds.count(False))
        self.doubts = doubts(links.appraisal)
        refusals = [line for line in links.layout.places if isinstance(line, Refusal)]
        # A solved project may raise one as it is written, and its figures stand.
        raised = (links.cell(line) for line in refusals if not links.layout.values.number(line))
        flags = links.working(
            Text("Inputs that cannot be used", "Недопустимые данные"),
            *(links.formula("IFERROR({flag},0)", flag=flag) for flag in raised),
        )
        self._refusals = links.then(links.formula("SUM({flags})", flags=links.span(flags)))
        listed: list[tuple[Text, Live, Live | Text]] = [
            (line.label, links.cell(line), line.label + ". " + line.advice) for line in refusals
        ]
        listed += [(label, self._unless_refused(flag), text) for label, flag, text in self._alerts()]
        (code,) = links.working(Text("Code of a line break", "Код перевода строки"), ord("\n"))
        self._new_line = links.then(links.formula("CHAR({code})", code=code))
        self.alerts, self._count = links.working(
            Text("Alerts so far, and their count", "Сигналы и их число"), "", 0
        )
        self._texts, self._counts = list[Live](), list[Live]()
        for alert in listed:
            self._add(*alert)
        self._calm = _DOUBTS if self.doubts else _WARNED if links.appraisal.warnings else _ALL_WELL
        self._edited = _DOUBTS if self.doubts else _ALL_WELL
        line = links.formula(
            "IF({refusals}>0,{refused},IF({failed}>0,{fails}&{failed},"
            "IF({count}>0,{raised}&{count},IF({changed}>0,{edited},{calm}))))",
            refusals=self._refusals,
            refused=_REFUSED,
            failed=self._failed,
            fails=_FAILED,
            count=self._count,
            raised=_RAISED,
            changed=changed_inputs(links.layout.book),
            edited=self._edited,
            calm=self._calm,
        )
        (self._line,) = links.working(Text("Status", "Состояние"), line)
        names = {_STATUS: self._line, _ALERTS: self.alerts, _REFUSALS: self._refusals}
        links.layout.book.names |= {name: cell.formula for name, cell in names.items()}

    def _unless_refused(self, flag: Live) -> Live:
        return self._links.formula("IF({refusals}>0,0,{flag})", refusals=self._refusals, flag=flag)

    def blanked(self, figure: Live) -> Live:
        """The figure, or nothing while an input cannot be used."""
        return figure._replace(formula=f'IF({self._refusals.formula}>0,"",{figure.formula})')

    def _add(self, label: Text, is_raised: Live, text: Live | Text) -> None:
        links = self._links
        raised, line = links.working(label, links.formula("IFERROR({flag},0)", flag=is_raised), text)
        template = 'IF({raised}>0,{before}&IF({count}>0,{gap},"")&{bullet}&{line},{before}&"")'
        operands = {"raised": raised, "before": self.alerts, "count": self._count, "gap": self._new_line}
        self.alerts = links.then(links.formula(template, bullet=BULLET, line=line, **operands))
        self._count = links.then(links.formula("{count}+IF({raised}>0,1,0)", **operands))
        self._texts.append(self.alerts)
        self._counts.append(self._count)

    def alerts_within(self, spare_lines: int) -> Live:
        """The alerts for a cell that holds today's and so many lines more. Any beyond that are counted."""
        links = self._links
        most = max(int(self._count.value or 0), 1) + spare_lines
        (room,) = links.working(
            Text("Alerts that fit on the first page", "Сигналов помещается на странице"), most
        )
        return links.formula(
            "IF({count}>{room},INDEX({texts},MATCH({room}-1,{counts},0))&{gap}&{more}&({count}-{room}+1),{all})",
            count=self._count,
            room=room,
            texts=links.span(self._texts),
            counts=links.span(self._counts),
            gap=self._new_line,
            more=BULLET + _MORE,
            all=self.alerts,
        )

    def box(self, span: int) -> Box:
        """The status in one line."""
        calm, edited = map(self._links.literal, (self._calm, self._edited))
        marks = [Mark(f"AND({{cell}}<>{calm},{{cell}}<>{edited})", styles.BAD)]
        color = GREEN if self._calm is _ALL_WELL else styles.WARNING.color
        return Box(span, self._line, replace(pages.BOLD, color=color, align="right"), marks)

    def _alerts(self) -> Iterator[tuple[Text, Live, Live | Text]]:
        """Each with its name, a figure that is above zero while it is raised, and what it says."""
        links = self._links
        yield Text("Checks that fail", "Ошибки в проверках"), self._failed, _FAILED_ADVICE
        if links.appraisal.has_date:
            is_missing = links.formula("IF(ISNUMBER({value}),0,1)", value=links.cell(CAPACITY["value"]))
            yield Text("No valuation date", "Нет даты оценки"), is_missing, _NO_DATE
        yield self._breaches()
        for alert in links.layout.places:
            if type(alert) is Alert and alert.name != "alert.covenant":
                yield alert.label, links.cell(alert), alert.label + ". " + alert.advice

    def _breaches(self) -> tuple[Text, Live, Live]:
        """One alert names each case and its weakest quarter."""
        links, named = self._links, dict[str, Live | str]()
        for position, case in enumerate(links.cases):
            (named[f"case_{position}"],) = links.working(case.title, self._tests_in_breach(case))
        (listed,) = links.working(_BREACH, links.formula("&".join(f"{{{name}}}" for name in named), **named))
        is_raised = links.formula('IF({listed}="",0,1)', listed=listed)
        text = links.formula("{start}&{listed}&{advice}", start=_BREACH, listed=listed, advice=_BREACH_ADVICE)
        return Text("Covenant", "Ковенант"), is_raised, text

    def _tests_in_breach(self, case: ShownCase) -> Live:
        """Such as "Base: 2031 Q3 and 1 more. ", with the quarter of the lowest test."""
        links = self._links
        return links.formula(
            'IF(SUM({failed})=0,"",{title}&": "&{lowest}&IF(SUM({failed})>1,'
            '{before}&(SUM({failed})-1)&{after},"")&". ")',
            failed=links.row(CAPACITY["below_covenant"], case.name),
            title=case.title,
            lowest=quarter_of_lowest(links, CAPACITY, case.name),
            before=Text(" and ", " и ещё "),
            after=Text(" more", ""),
        )
