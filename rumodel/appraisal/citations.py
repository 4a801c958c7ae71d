"""Where a line or a rule value comes from: act, equation or table, status and clause."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, fields, replace
from typing import Any

from rumodel import market
from rumodel.core.errors import InputError, did_you_mean, quoted
from rumodel.core.fields import normal_key
from rumodel.core.language import Text, join, number
from rumodel.formula import Evaluation, Expr, Input, Line, Source
from rumodel.formula.expression import Call, Cited
from rumodel.market import MarketPath, outlook
from rumodel.model import inputs, sources
from rumodel.model.evaluate import default_rule, edition_of, setting
from rumodel.model.stages import model
from rumodel.project.project import Project
from rumodel.project.rules import RULE_KEYS, Clause, Rule, shipped_rules

STATUS_LABELS: dict[str, Text] = {
    **{str(status): label for status, label in sources.STATUS_LABELS.items()},
    "overridden": Text("overridden", "изменено"),
    "missing": Text("not on record", "нет данных"),
}

_UNVERIFIED = Text("clause unverified", "пункт не проверен")
_NOT_ON_RECORD = Text("Not on record for this year.", "Для этого года данных нет.")
_NUMBERED = ("eq.", "Table", "section")  # how the shipped rules refer to the thesis
_PERSISTENCE: dict[Line, str] = {line: key for key, line in outlook.PERSISTENCE.items()}
_DERIVED = {
    inputs.price_factor: Text(
        "Left out: what the stated prices imply, or else 1.",
        "Не задано: следует из фактических цен, иначе равно 1.",
    ),
    inputs.average_bid: Text("Left out: takes this project's bid.", "Не задано: равно заявке проекта."),
    inputs.feed_in_premium: Text("Left out: set to make both NPVs equal.", "Не задано: уравнивает оба ЧДД."),
}


@dataclass(frozen=True)
class Citation:
    reference: str  # the equation or table, or an input's key
    status: str  # a key of STATUS_LABELS
    act: str = ""
    clause: str = ""  # in words, with whether it is verified; empty where no act is cited
    clause_verified: bool = False
    readings: tuple[int, ...] = ()
    remark: str = ""
    other_statuses: tuple[str, ...] = ()  # of the formula's other branches, where no one figure is meant

    @property
    def statuses(self) -> Text:
        return join("; ", (STATUS_LABELS[status] for status in (self.status, *self.other_statuses)))

    @property
    def brief(self) -> Text:
        return join("; ", filter(None, (self.act, self.reference)))

    @property
    def short(self) -> Text:
        """The reference, with the status where that calls for care, and with any verified clause."""
        is_usual = {self.status, *self.other_statuses} <= {"published", "standard", "input", "added"}
        status = "" if is_usual else self.statuses
        return join("; ", filter(None, (self.brief, status, self.clause if self.clause_verified else "")))

    @property
    def notes(self) -> Text:
        """The remark, and the numbers of the readings that the line depends on."""
        readings = Text("Reading {}.", "Толкование {}.").format(", ".join(map(str, self.readings)))
        return join(" ", filter(None, (self.remark, readings if self.readings else "")))

    @property
    def text(self) -> Text:
        cited = join("; ", filter(None, (self.brief, self.statuses, self.clause))) + "."
        return join(" ", filter(None, (cited, self.notes)))

    def to_dict(self) -> dict[str, Any]:
        return {field.name: getattr(self, field.name) for field in fields(self)} | {"text": self.text}


def cite(line: Line, project: Project | None = None, year: int | None = None) -> Citation:
    """A line's source, with those of its other branches; for a project, with its own rules, clauses and market."""
    defined = edition_of(project).formula_overrides.get(line, line) if project else line
    citation, others = _of_line(line, defined.source, project, year), dict(_other_sources(defined))
    statuses = (status for status in dict.fromkeys(others.values()) if status != citation.status)
    return replace(citation, remark=_sentences(citation.remark, *others), other_statuses=tuple(statuses))


def cite_figure(line: Line, year: int | None, project: Project, values: Evaluation) -> Citation:
    """One figure's source, which is that of the branch that its formula took."""
    defined = values.defined(line)
    if defined.definition is None or (line.yearly and year is None):
        return cite(line, project, year)
    is_on = defined.during is None or values.number(defined.during, year)
    branch = _branch_taken(defined.definition, year, values) if is_on else None
    origin = branch.origin if isinstance(branch, Cited) else branch
    if isinstance(branch, Cited) and isinstance(origin, Source):
        return Citation(origin.reference, origin.status, remark=(branch.when or "") + ".")
    if not isinstance(origin, Line):
        return _of_line(line, defined.source, project, year)
    citation = cite_figure(origin, year if origin.yearly else None, project, values)
    if origin.source is sources.RULE:  # the line's own clause says when that value applies
        citation = _with_clause(citation, line.name, project)
    before = values.number(origin, year)
    if math.isnan(before) or math.isclose(values.number(line, year), before):
        return citation
    changed = Text(
        "A multiplier or a shock has changed it from {}.", "Множитель или шок изменил исходное значение {}."
    )
    return replace(
        citation, remark=_sentences(citation.remark, changed.format(origin.unit.show_with_label(before)))
    )


def _branch_taken(formula: Expr, year: int | None, values: Evaluation) -> Expr:
    while isinstance(formula, Call) and formula.function == "IF":
        condition, then, otherwise = formula.arguments
        formula = then if values.number(condition, year) else otherwise
    return formula


def _branches(formula: Expr | None) -> Iterator[Expr]:
    if isinstance(formula, Call) and formula.function == "IF":
        for branch in formula.arguments[1:]:
            yield from _branches(branch)
    elif formula is not None:
        yield formula


def _other_sources(line: Line) -> Iterator[tuple[Text, str]]:
    """A sentence and a status for each branch that is an assumption, or that passes on a figure of the project."""
    for branch in _branches(line.definition):
        origin = branch.origin if isinstance(branch, Cited) else branch
        if isinstance(branch, Cited) and isinstance(origin, Source):
            yield (branch.when or "") + " (" + STATUS_LABELS[origin.status] + ").", origin.status
        elif isinstance(origin, Input) and origin.key and origin.source is not sources.RULE:
            yield Text("It can come from {}.", "Может браться из {}.").format(origin.key), "input"
        elif isinstance(origin, Line):
            yield from _other_sources(origin)


def _of_line(line: Line, source: Source, project: Project | None, year: int | None) -> Citation:
    if source is sources.RULE:
        return rule_citation(line.name, project)
    citation = Citation(source.reference, source.status, source.act or "", readings=source.readings)
    if isinstance(line, Input) and line.key:
        citation = replace(citation, reference=line.key, status="input")
        citation = _as_given(citation, line, project, year) if project else citation
    elif project and line in _PERSISTENCE:
        citation = _of_persistence(citation, project.market.paths.get(_PERSISTENCE[line]))
    return _with_clause(citation, line.name, project, source.clause)


def _of_persistence(citation: Citation, path: MarketPath | None) -> Citation:
    """One that sits at its cap is an assumption, not an estimate."""
    if path is None or path.persistence is None:
        unused = Text("The series does not follow the outlook.", "Ряд не следует долгосрочному сценарию.")
        return replace(citation, status="assumed", remark=unused)
    source = outlook.persistence_source(path.persistence)
    return replace(citation, reference=source.reference, status=source.status)


def _sentences(*texts: str) -> Text:
    return join(" ", filter(None, texts))


def rule_citation(key: str, project: Project | None = None, year: int | None = None) -> Citation:
    found = project.rule_entry(key, year) if project else None
    entries = list((project.rule_book if project else shipped_rules()).entries(key))
    rule = found[0] if found else entries[-1]
    citation = _of_entry(rule)
    remark = citation.remark
    for later in reversed(entries[: entries.index(rule)]):
        if later.by == "year":
            remark += Text(" From {}: {}, {}.", " С {}: {}, {}.").format(
                later.dated.isoformat(), later.act, STATUS_LABELS[later.status]
            )
    citation = replace(citation, remark=remark)
    if project and getattr(project.settings.rules, key) is not None:
        on_record = Text("On record: {}.", "В правилах: {}.").format(number(found[1])) if found else None
        citation = replace(citation, status="overridden", remark=on_record or _NOT_ON_RECORD)
    elif project and not found:
        citation = replace(citation, status="missing", remark=_NOT_ON_RECORD)
    return _with_clause(citation, key, project)


def _of_entry(rule: Rule) -> Citation:
    remark = Text("Dated {}.", "Дата: {}.").format(rule.dated.isoformat())
    reference: str = rule.reference
    if rule in shipped_rules().rule:
        reference = sources.in_thesis(reference) if reference.startswith(_NUMBERED) else reference
    else:
        remark += Text(" From the project's own rules file.", " Из файла правил проекта.")
    return Citation(reference, rule.status, rule.act, remark=remark)


def entry_citation(rule: Rule, project: Project) -> Citation:
    """The source of one entry of the rules, whether or not it applies to the project."""
    return _with_clause(_of_entry(rule), rule.key, project)


def check_clauses(project: Project) -> None:
    """Refuse a clause reference for a name that is neither a line nor a rule."""
    if not project.rule_book.clauses:
        return
    known = dict.fromkeys([*model().lines, *map(_without_scheme, model().lines), *RULE_KEYS])
    file = project.rules_file.name if project.rules_file else project.origin
    for name, own in project.rule_book.clauses.items():
        place = f"{file}: clauses: {quoted(name)}"
        if normal_key(name) not in known:
            unknown = Text(" is neither a line nor a rule.", ": такой строки или правила нет.")
            raise InputError(place + unknown + did_you_mean(name, known))
        if not own.clause.strip():
            raise InputError(place + Text(": the clause is empty", ": пункт не указан"))


def _as_given(citation: Citation, line: Input, project: Project, year: int | None) -> Citation:
    if line.section == "market" and line.yearly:
        if (path := project.market.paths.get(line.short_key)) is None:
            return citation
        status = path.status_in(year or 0)
        of_the_year = f" {year}: " + market.STATUS_LABELS[status] + "." if status else ""
        stop = "" if path.source.endswith(".") else "."
        return replace(citation, remark=path.source + stop + of_the_year)
    if line is inputs.discount_rate and project.has_fitted_rate:
        return replace(citation, status="fitted", readings=(1,))
    key = default_rule(project, inputs.INPUT.get(line.key, line))  # a row of years follows it too
    if key:
        rule = rule_citation(key, project, year or project.years[-1])
        remark = Text("Left out: takes the rule {}. ", "Не задано: взят норматив {}. ")
        return replace(rule, remark=remark.format(key) + rule.remark)
    if line in _DERIVED and setting(project, line) is None:
        return replace(citation, remark=_DERIVED[line])
    return citation


def _with_clause(
    citation: Citation, name: str, project: Project | None, seen: Text | None = None
) -> Citation:
    own = _own_clause(project.rule_book.clauses, name) if project else None
    if own is None:
        if citation.clause or not citation.act:
            return citation
        return replace(citation, clause=join("; ", filter(None, (_UNVERIFIED, seen))))
    state = (
        Text(" (verified by the user)", " (проверено пользователем)")
        if own.verified
        else Text(" (the user's reference, unverified)", " (ссылка пользователя, не проверена)")
    )
    if own.act and citation.act and own.act != citation.act:  # the equation still restates the first act
        return replace(citation, clause=own.act + ", " + own.clause + state, clause_verified=own.verified)
    act = citation.act or own.act or ""
    return replace(citation, act=act, clause=own.clause + state, clause_verified=own.verified)


def _own_clause(clauses: Mapping[str, Clause], name: str) -> Clause | None:
    """A reference for `ebitda` holds under both schemes."""
    by_name = {normal_key(key): clause for key, clause in clauses.items()}
    return by_name.get(name) or by_name.get(_without_scheme(name))


def _without_scheme(name: str) -> str:
    return name.removeprefix("capacity.").removeprefix("premium.")
