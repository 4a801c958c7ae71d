"""A project file: its sections, the declarations of their keys, and changing those keys."""

from collections.abc import Mapping
from functools import cache, reduce
from typing import Annotated, Any, Literal

from pydantic import Field

from rumodel.core.declaration import declarations_of
from rumodel.core.errors import naming
from rumodel.core.fields import FormatVersion, Section, dotted
from rumodel.core.settings import sections_of, with_changes
from rumodel.core.version import PROJECT_FORMAT
from rumodel.market import MarketSection
from rumodel.project.cases import GridSection, Scenarios
from rumodel.project.risk_section import RiskSection
from rumodel.project.sections.actuals import AccountsSection, ActualsSection
from rumodel.project.sections.adjustments import Adjustments, nested
from rumodel.project.sections.debt import DebtSection
from rumodel.project.sections.finance import FinanceSection
from rumodel.project.sections.plant import ContractSection, ProjectSection
from rumodel.project.sections.rules import RulesSection
from rumodel.project.sections.stresses import MultipliersSection, ShocksSection
from rumodel.project.sections.valuation import ValuationSection
from rumodel.readers.in_settings import tables_in, with_frames_copied, with_tables

__all__ = [
    "DECLARATIONS",
    "INSTEAD_OF",
    "MultipliersSection",
    "ProjectFile",
    "ProjectSection",
    "input_key",
    "keys_that_rework",
    "with_project_changes",
]


class ProjectFile(Section):
    format: Annotated[int, FormatVersion(PROJECT_FORMAT)] = PROJECT_FORMAT
    project: ProjectSection
    finance: FinanceSection = Field(default_factory=dict, validate_default=True)
    market: MarketSection = Field(default_factory=MarketSection)
    debt: DebtSection | None = None
    rules: RulesSection = Field(default_factory=RulesSection)
    multipliers: MultipliersSection = Field(default_factory=MultipliersSection)
    valuation: ValuationSection | None = None
    contract: ContractSection | None = None
    actuals: ActualsSection | None = None
    accounts: AccountsSection | None = None
    shocks: ShocksSection | None = None
    adjustments: Annotated[dict[str, Any], Adjustments()] = Field(default_factory=dict)
    risk: RiskSection | None = None
    scenarios: Annotated[dict[str, dict[str, Any]], Scenarios()] = Field(default_factory=dict)
    grid: GridSection | None = None

    def value_of(self, key: str) -> Any:
        """By dotted key, with the defaults that depend on other keys."""
        name, _, short = key.partition(".")
        section, declared = getattr(self, name), DECLARATIONS.get(key)
        if name == "adjustments":
            return reduce(lambda table, part: (table or {}).get(part), short.split("."), section)
        if key == "contract.price_year" and self.contract:
            return self.contract.price_year or self.project.auction_year
        if key == "project.opex_price_year" and self.project.opex_rub_per_kw_month is None:
            return None  # the norm stays in the prices of the index's base year
        if section is None:  # a workbook has cells for its keys all the same
            return declared.default if declared else None
        return getattr(section, short)

    def states(self, key: str) -> bool:
        """Whether the file gives this key, rather than leaving it to its default."""
        name, _, short = key.partition(".")
        section = getattr(self, name)
        if name == "adjustments":
            return self.value_of(key) is not None
        return (
            section is not None and short in section.model_fields_set and getattr(section, short) is not None
        )

    def document(self) -> dict[str, Any]:
        """The settings as plain tables, holding only what was given."""
        document = self.model_dump(mode="json", exclude_unset=True, exclude_none=True, by_alias=True)
        return with_tables(document, list(tables_in(self)))


DECLARATIONS = {
    key: declared
    for name, section in sections_of(ProjectFile).items()
    for key, declared in declarations_of(section, name).items()
}

# Setting all the keys on the left for one run takes out the key on the right.
INSTEAD_OF: dict[tuple[str, ...], str] = {
    ("finance.cost_of_equity", "finance.cost_of_debt", "finance.wacc_debt_share"): "finance.discount_rate",
    **{(key,): declared.replaces for key, declared in DECLARATIONS.items() if declared.replaces},
}


@cache
def keys_that_rework(held: Literal["loan", "net_debt"]) -> frozenset[str]:
    """The keys, and their whole sections, after whose change a scenario no longer keeps the base case's figure."""
    keys = {key for key, declared in DECLARATIONS.items() if held in declared.reworks}
    return frozenset(keys | {key.partition(".")[0] for key in keys})


def input_key(typed: str) -> str:
    """The key of the input that a change concerns: `debt.balance_rub` for `Debt.balance_rub.2026`."""
    return ".".join(dotted(typed).split(".")[:2])


def with_project_changes(document: Mapping[str, Any], changes: Mapping[str, Any]) -> dict[str, Any]:
    given = {input_key(key) for key, value in changes.items() if value is not None}
    displaced = [other for keys, other in INSTEAD_OF.items() if given.issuperset(keys) and other not in given]
    if "adjustments" in document and any(dotted(key).startswith("adjustments.") for key in changes):
        with naming("adjustments"):
            document = {**document, "adjustments": nested(document["adjustments"])}
    return with_changes(with_frames_copied(document), dict.fromkeys(displaced) | with_frames_copied(changes))
