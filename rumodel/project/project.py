"""A project: checked settings together with the rules and market values that apply to it."""

from __future__ import annotations

import hashlib
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

from rumodel.core.language import Text
from rumodel.core.provenance import SourceFile
from rumodel.core.resources import TEMPLATES
from rumodel.core.settings import read_toml, validated
from rumodel.market import Market, MarketSection, resolve_market
from rumodel.market.update import keeping_edits, keeping_paths, unchanged_keys
from rumodel.project.eligibility import check_eligible
from rumodel.project.file import ProjectFile, with_project_changes
from rumodel.project.rules import RULE_KEYS, Basis, Rule, RuleBook, read_rules, shipped_rules

TECHNOLOGY_LABELS = {
    "wind": Text("Wind", "ВЭС"),
    "solar": Text("Solar", "СЭС"),
    "hydro": Text("Small hydro", "Малая ГЭС"),
}


class RuleOverride(NamedTuple):
    """A rule whose value is not the shipped one (`on_record`, None where there is none)."""

    key: str
    value: float
    on_record: float | None


@dataclass(frozen=True, repr=False)
class Project:
    """What `rumodel.load` returns and `rumodel.run` takes. `changed` gives a variant of it."""

    settings: ProjectFile
    rule_book: RuleBook
    origin: str  # how messages name it
    folder: Path = Path()  # where its relative paths start
    path: Path | None = None
    reference: str | None = None  # wind, solar or hydro, if it was loaded by that name
    rules_file: SourceFile | None = None
    market: Market = field(default_factory=lambda: Market(paths={}))
    notes: tuple[Text, ...] = ()  # about how it was loaded
    warnings: tuple[Text, ...] = ()
    settled: frozenset[str] = frozenset()  # keys that its workbook holds, but that the user had left out

    @property
    def name(self) -> str:
        """The user's name for it, or else one made from its technology and size."""
        plant = self.settings.project
        standard = Text("{}, {:g} MW", "{}, {:g} МВт").format(
            TECHNOLOGY_LABELS[plant.technology], plant.capacity_mw
        )
        return standard if plant.name in (None, standard) else str(plant.name)

    @property
    def stem(self) -> str:
        """What to call the files made from it."""
        return self.path.stem if self.path else self.reference or "project"

    @property
    def has_fitted_rate(self) -> bool:
        """Whether it is a reference project that still has the discount rate fitted to the thesis."""
        if self.reference is None:
            return False
        fitted: float = read_toml(TEMPLATES / f"{self.reference}.toml")["finance"]["discount_rate"]
        return self.settings.finance.discount_rate == fitted

    @property
    def first_investment_year(self) -> int:
        return self.settings.project.commissioning_year - len(self.settings.project.capex_schedule)

    @property
    def years(self) -> range:
        """The timeline: from the base year of the price index, or the first investment if that is earlier."""
        plant = self.settings.project
        first = min(int(self.rule("price_index_base_year") or 0), self.first_investment_year)
        return range(first, plant.commissioning_year + plant.life_years)

    @property
    def operating_months(self) -> range:
        """Counted from January of the year 0."""
        plant = self.settings.project
        return range(12 * plant.commissioning_year, 12 * (plant.commissioning_year + plant.life_years))

    @property
    def paid_months(self) -> dict[str, range]:
        """The months over which each payment of the contract is spread, by the name of its line."""
        start = self.operating_months.start
        return {"capacity.support": range(start, start + 12 * int(self.rule("contract_years") or 0))}

    @property
    def needed_from(self) -> dict[str, int]:
        """The first year in which the model uses each market input."""
        start, debt = self.settings.project.commissioning_year, self.settings.debt
        floating = debt is not None and debt.margin is not None
        return {
            "electricity_price": start,
            "regulator_price": start,
            "price_index": start,
            "inflation": int(self.rule("price_index_base_year") or 0),
            "base_rate": self.first_investment_year if floating else start - 1,
        }

    @property
    def files(self) -> list[SourceFile]:
        """The series and rules files that were read."""
        return [*self.market.files, *([self.rules_file] if self.rules_file else [])]

    @property
    def input_paths(self) -> list[Path]:
        """Files that no output may overwrite."""
        return [path for path in (self.path, *(file.path for file in self.files)) if path]

    def rule(self, key: str, year: int | None = None) -> float | None:
        """The value that applies, overrides included; None where none is on record."""
        override: float | None = getattr(self.settings.rules, key)
        if override is not None:
            return override
        found = self.rule_entry(key, year)
        return found[1] if found else None

    def rule_entry(
        self, key: str, year: int | None = None, book: RuleBook | None = None
    ) -> tuple[Rule, float] | None:
        """The dated entry that applies, with its value. `year` matters only for taxes."""
        plant = self.settings.project
        years: dict[Basis, int] = {
            "auction_year": plant.auction_year,
            "commissioning_year": plant.commissioning_year,
            "year": year or plant.commissioning_year,
        }
        return (book or self.rule_book).find(key, plant.technology, years)

    @property
    def rule_overrides(self) -> list[RuleOverride]:
        """Rules given in [rules], and those that the user's rules file changes."""
        overrides = []
        for key in RULE_KEYS:
            for year in self.years[-self.settings.project.life_years :] if "statutory" in key else [None]:
                value, shipped = self.rule(key, year), self.rule_entry(key, year, shipped_rules())
                on_record = shipped[1] if shipped else None
                if value is not None and (
                    value != on_record or getattr(self.settings.rules, key) is not None
                ):
                    overrides.append(RuleOverride(key, value, on_record))
                    break
        return overrides

    def changed(self, changes: Mapping[str, Any]) -> Project:
        """A copy with settings changed by dotted key, as `--set` does. None removes a key."""
        document = with_project_changes(self.settings.document(), changes)
        return self.with_settings(validated(ProjectFile, document, self.origin, changes))

    def with_settings(self, settings: ProjectFile) -> Project:
        """Files are read again only if what is asked of them has changed."""
        project = replace(self, settings=settings)
        if settings.rules.file != self.settings.rules.file:
            project = _with_rules_file(project)
        check_eligible(settings, project.rule, self.origin)
        kept = unchanged_keys(self.market, self.settings.market, settings.market)
        resolve = partial(_resolve_market, project)
        if (project.years, project.needed_from) != (self.years, self.needed_from):
            return replace(project, market=keeping_edits(self.market, kept, resolve(settings.market)))
        if settings.market != self.settings.market:
            return replace(project, market=keeping_paths(self.market, kept, settings.market, resolve))
        return project

    def __repr__(self) -> str:
        return f"<Project {str(self.name)!r}, commissioned in {self.settings.project.commissioning_year}>"


def build_project(
    settings: ProjectFile, origin: str, *, path: Path | None = None, reference: str | None = None
) -> Project:
    """Read the rules and market files that the settings name."""
    folder = path.parent if path else Path()
    project = _with_rules_file(Project(settings, shipped_rules(), origin, folder, path, reference))
    check_eligible(settings, project.rule, origin)
    return replace(project, market=_resolve_market(project, settings.market))


def reference_project(technology: str) -> Project:
    settings = validated(ProjectFile, read_toml(TEMPLATES / f"{technology}.toml"), technology)
    return build_project(settings, technology, reference=technology)


def _with_rules_file(project: Project) -> Project:
    if project.settings.rules.file is None:
        return replace(project, rule_book=shipped_rules(), rules_file=None)
    path = project.folder / project.settings.rules.file
    book = shipped_rules().extended(read_rules(path))
    file = SourceFile(name=path.name, sha256=hashlib.sha256(path.read_bytes()).hexdigest(), path=path)
    return replace(project, rule_book=book, rules_file=file)


def _resolve_market(project: Project, section: MarketSection) -> Market:
    return resolve_market(
        section,
        years=project.years,
        needed_from=project.needed_from,
        folder=project.folder,
        origin=project.origin,
    )
