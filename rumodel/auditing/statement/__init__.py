"""Checking someone else's figures against the model, and tracing each difference to where it starts."""

from __future__ import annotations

import gc
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from rumodel.appraisal.loading import AnyProject
from rumodel.auditing.line_names import find_scheme
from rumodel.auditing.statement.finding import Finding
from rumodel.auditing.statement.inputs import Options
from rumodel.auditing.statement.outcome import Checked
from rumodel.auditing.statement.sheets import findings_book
from rumodel.auditing.statement.table import findings_table
from rumodel.auditing.statement.wording import count_of
from rumodel.core.language import Language
from rumodel.core.messages import as_json
from rumodel.core.report import Report, Sentence
from rumodel.readers import TableLike, table_source
from rumodel.sheets.book import Book, Exportable


class StatementAudit(Checked, Exportable):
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

    @property
    def file_name(self) -> str:
        return f"{self.result.project.stem}-findings"

    @property
    def input_paths(self) -> list[Path]:
        own = [self.path] if isinstance(self.path, Path) else []
        return [*own, *self.result.project.input_paths]

    def report(self) -> Report:
        verdict = [Sentence(text, "good" if self.ok else "strong") for text in self.conclusions]
        after = [
            *([Sentence("")] if self.advice or self.offer else []),
            *map(Sentence, (*self.advice, *self.offer)),
        ]
        return Report(self.title, findings_table(self), self.notes, self.warnings, [*verdict, *after])

    def to_book(self, lang: Language = "en") -> Book:
        return findings_book(self, lang)

    def _content(self) -> dict[str, Any]:
        def described(finding: Finding) -> dict[str, Any]:
            return self._facts(finding) | {"source": self.source(finding).to_dict()}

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
            "agreeing": [self._facts(finding) for finding in self.findings if not finding.differs],
            "findings": [self._summary(cause) for cause in self.by_cause],
            "advice": self.advice,
            "actuals": self.actuals,
            **as_json(self.notes, self.warnings),
        }


def audit_statement(
    source: AnyProject, against: TableLike, tolerance: float | str, scheme: str, options: Options
) -> StatementAudit:
    """`rumodel.audit` for a statement; the arguments are described there."""
    columns = options.meanings
    if not isinstance(columns, Mapping) or not all(
        isinstance(one, str) for one in (*columns, *columns.values())
    ):
        raise TypeError(
            'columns must be a dict of headings and lines, such as {"Accrued": "capacity.support"}'
        )
    path = table_source(against, "against")
    # An audit keeps what it builds, and the collector's walks over that would grow faster than the rows.
    was_collecting = gc.isenabled()
    gc.disable()
    try:
        return StatementAudit.of(source, path, tolerance, find_scheme(scheme), options)
    finally:
        if was_collecting:
            gc.enable()
