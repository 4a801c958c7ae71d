"""Where a line or a rule value comes from: act, equation or table, status and clause."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

from rumodel import market
from rumodel.core.errors import InputError, did_you_mean, quoted
from rumodel.core.fields import normal_key
from rumodel.core.language import Text, join, number
from rumodel.formula import Input, Line
from rumodel.model import given, sources
from rumodel.model.evaluate import DEFAULT_RULES, default_rule, edition_of, setting
from rumodel.model.stages import model
from rumodel.project.project import Project
from rumodel.project.rules import RULE_KEYS, Clause, shipped_rules

STATUS_LABELS: dict[str, Text] = {
    **{str(status): label for status, label in sources.STATUS_LABELS.items()},
    "overridden": Text("overridden", "изменено"),
    "missing": Text("not on record", "нет данных"),
}

_UNVERIFIED = Text("clause unverified", "пункт не проверен")
_NOT_ON_RECORD = Text("Not on record for this year.", "Для этого года данных нет.")
_DERIVED = {
    given.average_bid: Text("Left out: takes this project's bid.", "Не задано: равно заявке проекта."),
    given.feed_in_premium: Text("Left out: set to make both NPVs equal.", "Не задано: уравнивает оба ЧДД."),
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

    @property
    def brief(self) -> Text:
        return join(", ", filter(None, (self.act, self.reference)))

    @property
    def short(self) -> Text:
        """The reference, with the status where that calls for care, and with any verified clause."""
        is_usual = self.status in ("published", "standard", "input", "added")
        status = "" if is_usual else STATUS_LABELS[self.status]
        return join("; ", filter(None, (self.brief, status, self.clause if self.clause_verified else "")))

    @property
    def notes(self) -> Text:
        """The remark, and the numbers of the readings that the line depends on."""
        readings = Text("Reading {}.", "Толкование {}.").format(", ".join(map(str, self.readings)))
        return join(" ", filter(None, (self.remark, readings if self.readings else "")))

    @property
    def text(self) -> Text:
        cited = join("; ", filter(None, (self.brief, STATUS_LABELS[self.status], self.clause))) + "."
        return join(" ", filter(None, (cited, self.notes)))

    def to_dict(self) -> dict[str, Any]:
        return vars(self) | {"text": self.text}


def cite(line: Line, project: Project | None = None, year: int | None = None) -> Citation:
    """A line's source; for a project, with its own rules, clause references and market data."""
    source = (edition_of(project).formula_overrides.get(line, line) if project else line).source
    if source is sources.RULE:
        return rule_citation(line.name, project)
    citation = Citation(source.reference, source.status, source.act or "", readings=source.readings)
    if isinstance(line, Input) and line.key:
        citation = replace(citation, reference=line.key, status="input")
        citation = _as_given(citation, line, project, year) if project else citation
    return _with_clause(citation, line.name, project, source.clause)


def rule_citation(key: str, project: Project | None = None, year: int | None = None) -> Citation:
    found = project.rule_entry(key, year) if project else None
    entries = list((project.rule_book if project else shipped_rules()).entries(key))
    rule = found[0] if found else entries[-1]
    remark = Text("Dated {}.", "Дата: {}.").format(rule.dated.isoformat())
    if rule not in shipped_rules().rule:
        remark += Text(" From the project's own rules file.", " Из файла правил проекта.")
    for later in reversed(entries[: entries.index(rule)]):
        if later.by == "year":
            remark += Text(" From {}: {}, {}.", " С {}: {}, {}.").format(
                later.dated.isoformat(), later.act, STATUS_LABELS[later.status]
            )
    citation = Citation(rule.reference, rule.status, rule.act, remark=remark)
    if project and getattr(project.settings.rules, key) is not None:
        on_record = Text("On record: {}.", "В правилах: {}.").format(number(found[1])) if found else None
        citation = replace(citation, status="overridden", remark=on_record or _NOT_ON_RECORD)
    elif project and not found:
        citation = replace(citation, status="missing", remark=_NOT_ON_RECORD)
    return _with_clause(citation, key, project)


def cite_rule(project: Project, key: str) -> Text:
    """A rule's source as the Rules sheet gives it, where an override must stand out."""
    citation = rule_citation(key, project)
    overridden = Text("OVERRIDDEN in the project. ", "ИЗМЕНЕНО в проекте. ")
    return (overridden if citation.status == "overridden" else "") + citation.text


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
    if line is given.discount_rate and project.has_fitted_rate:
        return replace(citation, status="fitted", readings=(1,))
    if default_rule(project, line):
        rule = rule_citation(DEFAULT_RULES[line], project, project.years[-1])
        remark = Text("Left out: takes the rule {}. ", "Не задано: взят норматив {}. ")
        return replace(rule, remark=remark.format(DEFAULT_RULES[line]) + rule.remark)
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
