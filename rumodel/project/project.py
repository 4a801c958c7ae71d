"""A project: checked settings together with the rules and market values that apply to it."""

from __future__ import annotations

import hashlib
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from pathlib import Path
from typing import Any, NamedTuple

from rumodel.core.errors import naming
from rumodel.core.fields import dotted
from rumodel.core.language import Text
from rumodel.core.messages import Message
from rumodel.core.provenance import SourceFile
from rumodel.core.resources import TEMPLATES
from rumodel.core.settings import read_toml
from rumodel.market import Market, MarketSection, resolve_market
from rumodel.market.metering import MeteredYears, Metering, read_metering
from rumodel.market.paths import keeping_edits, keeping_paths, unchanged_keys
from rumodel.project.dates import PlantDates
from rumodel.project.documents import Documents
from rumodel.project.eligibility import check_eligible
from rumodel.project.file import ProjectFile, input_key, keys_that_rework, with_project_changes
from rumodel.project.read_before import ReadBefore
from rumodel.project.rules import RULE_KEYS, Basis, Rule, RuleBook, read_rules, shipped_rules
from rumodel.project.seasons import USUAL_SEASONS
from rumodel.project.upgrade import project_settings

TECHNOLOGY_LABELS = {
    "wind": Text("Wind", "ВЭС"),
    "solar": Text("Solar", "СЭС"),
    "hydro": Text("Small hydro", "Малая ГЭС"),
}

_FIRST_AUCTION = 2013
SPARE_YEARS = (
    8  # of a workbook, after the planned life: five for later commissioning, three for a month and a delay
)


class RuleOverride(NamedTuple):
    """A rule whose value is not the shipped one (`on_record`, None where there is none)."""

    key: str
    value: float
    on_record: float | None


class HeldLoan(NamedTuple):
    """A base case's loan and its principal repayments by year, which a scenario keeps."""

    amount: float
    repayments: Mapping[int, float]


@dataclass(frozen=True, repr=False)
class Project:
    """A checked project, with the rules and the market that apply to it. `rumodel.load` makes one.

    It never changes; `changed` gives a variant. It can be pickled.

    Attributes
    ----------
    name : str
    years : range
        The calendar years of its tables.

    Examples
    --------
    >>> project = rumodel.load("solar")
    >>> project.years
    range(2012, 2037)
    """

    settings: ProjectFile
    rule_book: RuleBook
    origin: str  # how messages name it
    folder: Path = Path()  # where its relative paths start
    path: Path | None = None
    reference: str | None = None  # wind, solar or hydro, if it was loaded by that name
    rules_file: SourceFile | None = None
    market: Market = field(default_factory=lambda: Market(paths={}))
    notes: tuple[Message, ...] = ()  # about how it was loaded
    warnings: tuple[Message, ...] = ()
    derived_keys: frozenset[str] = frozenset()  # keys that its workbook holds, but that the user had left out
    set_keys: frozenset[str] = frozenset()  # keys that were set for this run
    metering: Metering | None = None
    held: Mapping[str, HeldLoan] = field(default_factory=dict)  # by scheme
    held_net_debt: Mapping[str, float] = field(default_factory=dict)  # likewise; and its parts, by input
    documents: Documents = field(default_factory=Documents)
    read_before: ReadBefore = field(default_factory=ReadBefore)  # by its scenarios, if it is from a workbook
    scenario: str | None = None  # the name of the scenario that it is
    spare_years: int = SPARE_YEARS

    @property
    def name(self) -> str:
        """The user's name for it, or else one made from its technology and size."""
        plant = self.settings.project
        name = self._standard_name if plant.name in (None, self._standard_name) else str(plant.name)
        return name + f" ({self.scenario})" if self.scenario else name

    @property
    def _standard_name(self) -> Text:
        plant = self.settings.project
        return Text("{}, {:g} MW", "{}, {:g} МВт").format(
            TECHNOLOGY_LABELS[plant.technology], plant.capacity_mw
        )

    @property
    def has_standard_name(self) -> bool:
        return self.name == self._standard_name

    @property
    def stem(self) -> str:
        """What to call the files made from it."""
        stem = self.path.stem if self.path else self.reference or "project"
        return f"{stem}-{self.scenario}" if self.scenario else stem

    @property
    def has_fitted_rate(self) -> bool:
        """Whether it is a reference project that still has the discount rate fitted to the thesis."""
        if self.reference is None:
            return False
        fitted: float = read_toml(TEMPLATES / f"{self.reference}.toml")["finance"]["discount_rate"]
        return self.settings.finance.discount_rate == fitted

    @cached_property
    def dates(self) -> PlantDates:
        return PlantDates.of(self.settings, int(self.rule("contract_years") or 0))

    @property
    def first_investment_year(self) -> int:
        return self.dates.first_investment_year

    @property
    def capex_shares(self) -> dict[int, float]:
        return self.dates.capex_shares

    @cached_property
    def metered(self) -> MeteredYears | None:
        if self.metering is None:
            return None
        date, seasons = (
            self.settings.value_of("valuation.date"),
            USUAL_SEASONS[self.settings.project.technology],
        )
        return MeteredYears(self.metering, self.operating_months, date, seasons)

    @property
    def metered_seasons(self) -> tuple[float, ...] | None:
        """Each quarter's share of the output of the years that are metered in full."""
        return self.metered.seasons if self.metered else None

    @property
    def metered_output(self) -> dict[int, float]:
        """In kWh, for the years that are metered wholly or in part."""
        return {year: one.kwh for year, one in self.metered.years.items()} if self.metered else {}

    @property
    def metered_shares(self) -> dict[int, float]:
        """The share of each of those years' output that its metered months stand for."""
        return {year: one.share for year, one in self.metered.years.items()} if self.metered else {}

    @cached_property
    def years(self) -> range:
        """From the price index's base year, or the first investment if that is earlier, to the end of operation."""
        first = min(
            int(self.rule("price_index_base_year") or 0), self.first_investment_year, self.dates.due // 12 - 1
        )
        return range(first, self.dates.last_year + 1)

    @property
    def cash_flow_years(self) -> range:
        """From the first investment to the end of operation."""
        return range(self.first_investment_year, self.years.stop)

    @property
    def timeline(self) -> range:
        """The years with room for a slip, as the workbook has them."""
        plant = self.settings.project
        return range(
            self.years.start,
            max(self.years.stop, plant.commissioning_year + plant.life_years + self.spare_years),
        )

    @property
    def operating_months(self) -> range:
        return range(self.dates.start, self.dates.end)

    @property
    def paid_months(self) -> dict[str, range]:
        """The months over which each payment of the contract is spread, by the name of its line."""
        due, start, _, contract_end, *_ = self.dates
        return {"capacity.support": range(start, contract_end), "capacity.late_penalty": range(due, start)}

    @property
    def market_section(self) -> MarketSection:
        """With a valuation date, the recorded past stands unless the section says otherwise."""
        section = self.settings.market
        if section.past or self.settings.valuation is None:
            return section
        return section.model_copy(update={"past": "recorded"})

    @property
    def needed_from(self) -> dict[str, int]:
        """The first year in which the model uses each market input."""
        settings, start = self.settings, self.settings.project.commissioning_year
        base_year = int(self.rule("price_index_base_year") or 0)
        price_years = map(settings.value_of, ("project.opex_price_year", "contract.price_year"))
        first_yield = min(self.first_investment_year, start - 1)  # a loan may yet be typed into the workbook
        if settings.valuation and settings.valuation.spread is not None:
            first_yield = min(first_yield, max(settings.valuation.date.year, self.years.start))
        return {
            "electricity_price": start,
            "regulator_price": start,
            "price_index": min([start, *(year for year in price_years if year and year != base_year)]),
            "inflation": base_year,
            "base_rate": first_yield,
        }

    @property
    def files(self) -> list[SourceFile]:
        """The files that were read, apart from the project's own."""
        metered = self.metering.files if self.metering else []
        documents = [source.file for source in self.documents.sources]
        return [*self.market.files, *metered, *documents, *filter(None, [self.rules_file])]

    @cached_property
    def account_codes(self) -> dict[str, str]:
        """The line codes of each key whose figure comes from the statutory accounts."""
        return self.documents.account_codes(self.settings)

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
        if not self.minds_the_auction(key):
            years["auction_year"] = _FIRST_AUCTION
        return (book or self.rule_book).find(key, plant.technology, years)

    def minds_the_auction(self, key: str) -> bool:
        """False for a rule that is taken as it stood for the first auction."""
        return not (key == "capex_limit_rub_per_kw" and self.settings.rules.limits_of_2013)

    @property
    def rule_overrides(self) -> list[RuleOverride]:
        """Rules given in [rules], and those that the user's rules file changes."""
        if self.rule_book is shipped_rules() and not self.settings.rules.model_fields_set:
            return []
        overrides = []
        for key in RULE_KEYS:
            for year in range(self.dates.due // 12, self.years.stop) if "statutory" in key else [None]:
                value, shipped = self.rule(key, year), self.rule_entry(key, year, shipped_rules())
                on_record = shipped[1] if shipped else None
                if value is not None and (
                    value != on_record or getattr(self.settings.rules, key) is not None
                ):
                    overrides.append(RuleOverride(key, value, on_record))
                    break
        return overrides

    def changed(self, changes: Mapping[str, Any]) -> Project:
        """A copy with some keys changed, as `--set` does.

        Parameters
        ----------
        changes : dict
            Dotted keys and their values, in the project file's units. None removes a key.

        Examples
        --------
        >>> rumodel.load("wind").changed({"project.name": "Steppe", "project.capacity_mw": 25}).name
        'Steppe'
        """
        if not isinstance(changes, Mapping):
            raise TypeError(f"changes must be a dict of keys and values, not {type(changes).__name__}")
        document = with_project_changes(self.documents.taken_out(self.settings.document(), changes), changes)
        with naming(self.origin):
            document, documents = self.documents.filled_in(document, self.folder)
        project = self.with_settings(project_settings(document, self.origin, changes))
        keys, inputs = set(map(dotted, changes)), set(map(input_key, changes))
        return replace(
            project,
            documents=documents,
            set_keys=self.set_keys | keys,
            derived_keys=self.derived_keys - keys,
            held={} if inputs & keys_that_rework("loan") else self.held,
            held_net_debt={} if inputs & keys_that_rework("net_debt") else self.held_net_debt,
        )

    def with_settings(self, settings: ProjectFile) -> Project:
        """Files are read again only if what is asked of them has changed."""
        project = replace(self, settings=settings)
        if settings.rules.file != self.settings.rules.file:
            project = _with_rules_file(project)
        check_eligible(settings, project.rule, self.origin)
        if settings.project.generation != self.settings.project.generation:
            project = with_metering(project)
        section = project.market_section
        kept = unchanged_keys(self.market, self.market_section, section)
        resolve = partial(_resolve_market, project)
        before, after = ((each.timeline, each.needed_from) for each in (self, project))
        if before != after:
            return replace(project, market=keeping_edits(self.market, kept, resolve(section)))
        if section != self.market_section:
            return replace(project, market=keeping_paths(self.market, kept, section, resolve))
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
    return replace(with_metering(project), market=_resolve_market(project, project.market_section))


def with_plant(project: Project, **keys: Any) -> Project:
    """A copy with keys of [project] set unchecked, and no file read again."""
    plant = project.settings.project.model_copy(update=keys)
    return replace(project, settings=project.settings.model_copy(update={"project": plant}))


def with_metering(project: Project) -> Project:
    plant = project.settings.project
    if (given := plant.generation) is None:
        return replace(project, metering=None)
    for earlier in project.read_before.outputs:
        if earlier.source == given:
            return replace(project, metering=earlier.metering)
    with naming(f"{project.origin}: project.generation"):
        return replace(
            project,
            metering=read_metering(
                given.file,
                given,
                project.folder,
                plant.capacity_mw,
                technology=plant.technology,
                operating=project.operating_months,
            ),
        )


def reference_project(technology: str) -> Project:
    settings = project_settings(read_toml(TEMPLATES / f"{technology}.toml"), technology)
    return build_project(settings, technology, reference=technology)


def _with_rules_file(project: Project) -> Project:
    if project.settings.rules.file is None:
        return replace(project, rule_book=shipped_rules(), rules_file=None)
    path = project.folder / project.settings.rules.file
    book = shipped_rules().extended(read_rules(path))
    file = SourceFile(name=path.name, sha256=hashlib.sha256(path.read_bytes()).hexdigest(), path=path)
    return replace(project, rule_book=book, rules_file=file)


def _resolve_market(project: Project, section: MarketSection) -> Market:
    resolve = partial(
        resolve_market,
        years=project.timeline,
        spare_years=project.timeline.stop - project.years.stop,
        needed_from=project.needed_from,
        folder=project.folder,
        origin=project.origin,
    )
    for earlier in project.read_before.markets:
        if (range(*earlier.years), earlier.needed_from) == (project.timeline, project.needed_from):
            kept = unchanged_keys(earlier.market, earlier.section, section)
            resolve = partial(keeping_paths, earlier.market, kept, resolve=resolve)
    return resolve(section)
