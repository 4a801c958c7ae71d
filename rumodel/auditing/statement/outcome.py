"""What the audit of a statement gives: its findings, its tables and the prices that it shows were paid."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import pandas as pd

from rumodel.appraisal.result import Result
from rumodel.auditing.statement.causes import Cause
from rumodel.auditing.statement.finding import Finding, source_of
from rumodel.auditing.statement.paid_prices import PaidPrice, actuals_line
from rumodel.auditing.statement.table import FAULT, WIDTHS, figures_table, printed_table, write_table
from rumodel.auditing.statement.wording import (
    count_of,
    count_sentence,
    diagnosis,
    first_difference,
    numbered,
    periods_in_words,
)
from rumodel.core.language import Language, Text
from rumodel.core.messages import Message, as_json
from rumodel.core.report import Report, Sentence, plain
from rumodel.core.result_table import cached_copy
from rumodel.readers import TableSource
from rumodel.sheets import styles
from rumodel.sheets.book import Book, Exportable

_CAPTION = Text(
    "Pasted values, in the model's units and in the order of the calculation. "
    "A gap is the stated figure less the model's.",
    "Вставленные значения, в единицах модели и в порядке расчёта. Разница — заявленное минус модель.",
)
_SAME_PRICE = 0.006  # rub/kW a month: a price may have been typed to the kopek


@dataclass(frozen=True, repr=False, eq=False)
class StatementAudit(Exportable):
    """What `rumodel.audit` finds in a statement of figures.

    Attributes
    ----------
    ok : bool
        Whether nothing differs. `passed_over` counts the figures that were not compared.
    causes : DataFrame
        The findings, one for each cause, with what each comes to in rubles.
    figures, differences : DataFrame
        Every figure that was compared, and those that differ. They are in the order of the calculation and in the
        model's units: rubles without VAT, and rub/kW a month for the capacity price.
    actuals : dict
        The prices that the statement shows, as the project file's `[actuals]` takes them.

    Examples
    --------
    >>> statement = pd.DataFrame({"month": ["2019-01", "2019-02"], "capacity_price": [951.75, 999.0]})
    >>> rumodel.audit("wind", statement).causes["period"].tolist()
    ['2019-02']
    """

    result: Result
    path: TableSource
    tolerance: float
    findings: list[Finding]  # one for every figure compared
    passed_over: int
    notes: list[Message]
    warnings: list[Message]
    advice: list[Text]
    by_cause: list[Cause]
    prices: list[PaidPrice]
    stated_prices: Mapping[int, float]  # in the project's own [actuals]

    @property
    def ok(self) -> bool:
        return not self.differing

    @property
    def differing(self) -> list[Finding]:
        return [finding for finding in self.findings if finding.differs]

    @property
    def first(self) -> Finding | None:
        """The first figure in the chain that disagrees."""
        starts = [cause.first for cause in self.by_cause]
        return next(
            (each for each in starts if each.verdict in ("first", "accumulated")), next(iter(starts), None)
        )

    @cached_copy
    def figures(self) -> pd.DataFrame:
        """A row for each line and period that was compared, and for each total."""
        rows = [
            facts | {"source": source_of(each, self.result).text} for each, facts in self._facts().items()
        ]
        numbers = dict.fromkeys(("stated", "model", "difference", "relative", "recomputed", "gap_rub"), float)
        return pd.DataFrame(plain(rows)).astype({"year": "Int64", "row": "Int64", **numbers})

    @property
    def differences(self) -> pd.DataFrame:
        """The rows of `figures` that differ."""
        return self.figures[self.figures["verdict"] != "agrees"].reset_index(drop=True)

    @property
    def causes(self) -> pd.DataFrame:
        """A row for each finding: one cause, the periods that it spoils, and what it comes to in rubles."""
        rows = plain([self._summary(cause) for cause in self.by_cause])
        names = ["line", "period", "verdict", "finding", "gap_rub", "row", "figures", "following"]
        return pd.DataFrame(rows, columns=names).astype({"gap_rub": float, "row": "Int64"})

    @property
    def actuals(self) -> dict[str, dict[int, float]]:
        """The project file's `[actuals]` section that the statement implies; empty if it shows no price or payment."""
        return {"capacity_price": {each.year: each.price for each in self.prices}} if self.prices else {}

    @property
    def title(self) -> Text:
        return Text("{} against {}", "Сверка: {} и {}").format(self.result.project.name, Path(self.path).name)

    @property
    def count(self) -> Text:
        return count_sentence(self.findings, self.by_cause, self.tolerance, self.passed_over)

    @property
    def conclusions(self) -> list[Text]:
        first = first_difference(self.first, source_of(self.first, self.result)) if self.first else []
        return [self.count, *first, *numbered(self.by_cause)]

    @property
    def offer(self) -> list[str]:
        """The lines to paste into the project file, under a sentence that says what they are."""
        if not self.prices:
            return []
        if all(abs(self.stated_prices.get(each.year, 0) - each.price) < _SAME_PRICE for each in self.prices):
            return [
                Text(
                    "The project's [actuals] already hold the prices that this statement shows.",
                    "В разделе [actuals] проекта уже стоят те же цены, что и в этом файле.",
                )
            ]
        prices = {**self.stated_prices, **self.actuals["capacity_price"]}
        replacing = Text(
            " The line replaces the one that the project has.", " Эта строка заменяет ту, что есть в проекте."
        )
        what = Text(
            "If these prices were really paid, put this in the project file, and the forecast will start from "
            "them. They are in rub/kW a month, without VAT and before the load coefficient.",
            "Если эти цены действительно уплачены, перенесите строки ниже в файл проекта, и прогноз будет исходить "
            "из них. Цены даны в руб./кВт в мес., без НДС и до коэффициента загрузки.",
        )
        notes = [note for each in self.prices for note in each.notes]
        return [what + (replacing if self.stated_prices else ""), *notes, "[actuals]", actuals_line(prices)]

    def _facts(self) -> dict[Finding, dict[str, Any]]:
        return dict(zip(self.findings, figures_table(self.findings, self.result).records(), strict=True))

    def _summary(self, cause: Cause) -> dict[str, Any]:
        figure = cause.first.figure
        periods = [each.figure.period for each in cause.own if each.figure.period]
        return {
            "line": figure.line.name,
            "period": periods_in_words(periods) or None,
            "verdict": cause.first.verdict,
            "finding": diagnosis(cause.first),
            "gap_rub": round(cause.rubles, 2),
            "row": cause.first.row,
            "figures": len(cause.own),
            "following": len(cause.following),
        }

    @property
    def file_name(self) -> str:
        return f"{self.result.project.stem}-findings"

    @property
    def input_paths(self) -> list[Path]:
        own = [self.path] if isinstance(self.path, Path) else []
        return [*own, *self.result.project.input_paths]

    def report(self) -> Report:
        verdict = [Sentence(text, "good" if self.ok else "strong") for text in self.conclusions]
        after = map(Sentence, ("", *self.advice, *self.offer) if self.advice or self.offer else ())
        return Report(
            self.title,
            printed_table(self.findings, self.by_cause, self.result),
            self.notes,
            self.warnings,
            [*verdict, *after],
        )

    def to_book(self, lang: Language = "en") -> Book:
        """The findings first, then the differences, then every figure compared."""
        book = Book(lang, self.title)
        span = len(WIDTHS)
        findings = book.add_sheet(Text("Findings", "Расхождения"), _CAPTION, title=self.title, widths=WIDTHS)
        row = findings.paragraphs(3, [self.count], span, replace(styles.PARAGRAPH, bold=True))
        row = findings.paragraphs(row, numbered(self.by_cause, len(self.by_cause)), span, FAULT)
        row = findings.paragraphs(row, self.warnings, span, styles.WARNING)
        row = findings.paragraphs(row, self.notes, span)
        if self.advice or self.offer:
            row = findings.paragraphs(row + 1, [*self.advice, *self.offer], span)
        write_table(findings, row + 1, self.differing, self.result)

        everything = book.add_sheet(Text("All figures", "Все числа"), _CAPTION, widths=WIDTHS)
        write_table(everything, 3, self.findings, self.result)
        everything.frozen = 4, 1
        return book

    def _content(self) -> dict[str, Any]:
        facts = self._facts()

        def described(finding: Finding) -> dict[str, Any]:
            return facts[finding] | {"source": source_of(finding, self.result).to_dict()}

        return {
            "kind": "statement",
            "name": self.result.project.name,
            "against": self.path,
            "ok": self.ok,
            "tolerance": self.tolerance,
            "compared": count_of(self.findings),
            "passed_over": self.passed_over,
            "first": self.first and described(self.first),
            "differences": [described(finding) for finding in self.differing],
            "agreeing": [facts[finding] for finding in self.findings if not finding.differs],
            "findings": [self._summary(cause) for cause in self.by_cause],
            "advice": self.advice,
            "actuals": self.actuals,
            **as_json(self.notes, self.warnings),
        }
