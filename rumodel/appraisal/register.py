"""The register: every line item with its formula in symbols and its source."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any, NamedTuple

from rumodel.appraisal.appraisal import appraise
from rumodel.appraisal.citations import Citation, cite, rule_citation
from rumodel.core.language import Text
from rumodel.core.report import Report, Reported, Table, titled
from rumodel.formula import Line
from rumodel.formula.notation import SYMBOLS
from rumodel.model.editions import SINGLE_RATE
from rumodel.model.evaluate import edition_of, shown_schemes
from rumodel.model.stages import model, stages
from rumodel.project.file import DECLARATIONS
from rumodel.project.project import Project
from rumodel.project.rules import RULE_KEYS

TITLE = Text("Register", "Реестр")
HEADERS = (
    Text("Name", "Имя"),
    Text("Line", "Показатель"),
    Text("Unit", "Ед. изм."),
    Text("Formula", "Формула"),
    Text("Act", "Акт"),
    Text("Equation, table or key", "Уравнение, таблица, ключ"),
    Text("Status", "Статус"),
    Text("Clause", "Пункт"),
    Text("Notes", "Примечания"),
)
LEGEND = Text(
    "[t] is the year, [t−1] the year before and [t+1] the year after. if(condition, then, otherwise) chooses; "
    "given(x) holds unless x is blank; sum, sumproduct, min and max of a name without [t] run over all years.",
    "[t]: год, [t−1]: предыдущий, [t+1]: следующий. if(условие, если да, иначе): выбор; given(x): x задано; "
    "all и any: «и» и «или»; mean: среднее; sum, sumproduct, min и max от имени без [t] берутся по всем годам.",
)


class RegisterEntry(NamedTuple):
    name: str
    label: Text
    unit: Text
    formula: str  # empty for an input
    citation: Citation

    @property
    def cells(self) -> tuple[str, ...]:
        """One for each of HEADERS."""
        cited = self.citation
        source = cited.act, cited.reference, cited.statuses, cited.clause, cited.notes
        return self.name, self.label, self.unit, self.formula, *source


def register(project: Project | None = None) -> dict[Text, list[RegisterEntry]]:
    """Entries by stage: of the whole model, or of one project with its own rules and clause references."""

    def entry(line: Line, defined: Line) -> RegisterEntry:
        citation = cite(line if project else defined, project)
        return RegisterEntry(line.name, line.label, line.unit.label, in_symbols(defined), citation)

    edition = edition_of(project) if project else None
    shown = stages(edition, project is None or len(shown_schemes(project)) > 1)
    entries = {
        stage.title: [entry(line, model(edition).defined(line)) for line in stage] for stage in shown.values()
    }
    if project is None:
        entries[Text("Auctions from 2021", "Отборы с 2021 года")] = [
            entry(*pair) for pair in SINGLE_RATE.formula_overrides.items()
        ]
    return entries | {Text("Other rules", "Прочие правила"): list(_other_rules(project))}


def in_symbols(line: Line) -> str:
    if line.definition is None:
        return ""
    formula = SYMBOLS.write(line.definition)
    if line.during is None:
        return formula
    return Text("{}, while {}; else 0", "{}, пока {}; иначе 0").format(formula, SYMBOLS.write(line.during))


def _other_rules(project: Project | None) -> Iterator[RegisterEntry]:
    """These decide whether a project is admitted, or stand in for an input that is left out."""
    for key in RULE_KEYS:
        if key not in model():
            declared = DECLARATIONS[f"rules.{key}"]
            assert declared.unit is not None
            yield RegisterEntry(key, declared.label, declared.unit.label, "", rule_citation(key, project))


class LineList(Reported):
    """The lines of one project, as `rumodel explain` lists them."""

    def __init__(self, project: Project) -> None:
        self._model = appraise(project).model
        self._stages = {
            title: [entry for entry in entries if entry.name in self._model]
            for title, entries in register(project).items()
        }

    def report(self) -> Report:
        headers, parts = [*HEADERS[:3], Text("Source", "Источник")], []
        for title, entries in self._stages.items():
            rows = [(entry.name, entry.label, entry.unit, entry.citation.short) for entry in entries]
            parts += titled(title, Table(headers, rows, left=range(4)))
        return Report("", parts)

    def _content(self) -> dict[str, Any]:
        listed = [
            {"line": name, "label": label, "unit": unit, "stage": title, "yearly": self._model[name].yearly}
            | {"formula": formula, "source": citation.to_dict()}
            for title, entries in self._stages.items()
            for name, label, unit, formula, citation in entries
        ]
        return {"lines": listed}
