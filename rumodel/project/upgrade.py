"""Files of formats 1 and 2, brought up to date by writing out each key whose default has changed since.

No other module asks for a file's format. The settings keep their `format`, so a key that is changed later, such as
a new loan, is upgraded as if the file had held it.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from typing import Any, TypeVar

from rumodel.core.errors import InputError
from rumodel.core.fields import Section, normal_key
from rumodel.core.language import Text
from rumodel.core.messages import Message
from rumodel.core.settings import validated
from rumodel.core.version import PROJECT_FORMAT
from rumodel.market import MarketSection
from rumodel.project.file import ProjectFile
from rumodel.project.risk_section import RiskSection

_Section = TypeVar("_Section", bound=Section)
_Keys = dict[str, Any]

_FORMAT_2: dict[str, _Keys] = {
    "project": {"opex_price_year": 2012, "capex_schedule": [0.05, 0.95]},
    "finance": {"working_capital_days": 0.0},
    "market": {"hold_last": ["inflation", "base_rate", "key_rate"]},
    "debt": {"payments_per_year": 1},
}
_FORMAT_1: dict[str, _Keys] = {
    "project": _FORMAT_2["project"] | {"bid_follows_capex": True},
    "finance": _FORMAT_2["finance"]
    | {"carry_losses_forward": False, "loss_offset_cap": 1.0, "run_at_a_loss": True},
    "market": {
        "forecast": "auto",
        "hold_last": ["electricity_price", "regulator_price", "inflation", "base_rate", "key_rate"],
        "price_follows_inflation": False,
    },
    "debt": _FORMAT_2["debt"] | {"cover_after_tax": False},
    "rules": {"limits_of_2013": True},
    "risk": {"case": 1},
}
_OLD_DEFAULTS = {1: _FORMAT_1, 2: _FORMAT_2}
# The refusals that a file of an older format is spared.
_NEW_REFUSALS = {
    "opex_price_year_missing",
    "working_capital_days_missing",
    "facts_missing",
    "implausible_amount",
}


def project_settings(document: Mapping[str, Any], origin: str, changed: Iterable[str] = ()) -> ProjectFile:
    """The checked settings of a project of any format. `changed` are the keys that came from `--set`."""
    return upgraded(validated(ProjectFile, document, origin, changed))


def upgraded(settings: ProjectFile) -> ProjectFile:
    if settings.format == PROJECT_FORMAT:
        return settings
    old = _OLD_DEFAULTS[settings.format]
    sections = {name: getattr(settings, name) for name in old}
    if "risk" in old:
        sections["risk"] = settings.risk or RiskSection()
    written: _Keys = {name: _with(section, old[name]) for name, section in sections.items() if section}
    written["finance"] = _with(written["finance"], {"compare_premium": settings.accounts is None})
    if settings.debt is None and settings.scenarios:
        written["scenarios"] = {
            name: (loan_defaults(settings) if _adds_a_loan(keys) else {}) | keys
            for name, keys in settings.scenarios.items()
        }
    return settings.model_copy(update=written)


def loan_defaults(settings: ProjectFile) -> _Keys:
    """By dotted key, what an older format takes for a loan that is added to a project with none."""
    old = _OLD_DEFAULTS.get(settings.format, {}).get("debt", {})
    return {f"debt.{key}": value for key, value in old.items()}


def _adds_a_loan(keys: Iterable[str]) -> bool:
    return any(key.startswith("debt.") for key in keys)


def with_facts_assumed(settings: ProjectFile) -> ProjectFile:
    """For a running plant that lacks some of its facts: an older format took norms for them, as `indicative` does."""
    if settings.format == PROJECT_FORMAT or settings.valuation is None:
        return settings
    return settings.model_copy(update={"valuation": _with(settings.valuation, {"indicative": True})})


def conventional_market(version: int, market: MarketSection) -> MarketSection:
    """A conventional plant's market was read as a project's of format 1, in both older formats."""
    return market if version == PROJECT_FORMAT else _with(market, _FORMAT_1["market"])


def in_newest_format(settings: ProjectFile) -> dict[str, Any]:
    """Upgraded settings as a document that needs no upgrade, for a new workbook to carry."""
    return settings.document() | {"format": PROJECT_FORMAT}


def of_a_record(document: Mapping[str, Any]) -> ProjectFile:
    """The settings that a workbook carries. The releases that let it leave out `format` took that for 1."""
    return upgraded(ProjectFile.model_validate({"format": 1, **document}))


@contextmanager
def offering_format_1(document: Mapping[str, Any]) -> Iterator[None]:
    """A file that names no format may be an old one. Says so where that would settle a refusal."""
    try:
        yield
    except InputError as error:
        if "format" in map(normal_key, document) or error.messages[0].code not in _NEW_REFUSALS:
            raise
        offer = Message(
            "no_format",
            Text(
                "The project names no format, so it is read as format {}.",
                "В проекте не указан формат, поэтому он прочитан как формат {}.",
            ).format(PROJECT_FORMAT),
            Text(
                "If it was written for rumodel 0.3 or earlier, put the line `format = 1` at its top.",
                "Если он написан для rumodel 0.3 или более ранней версии, добавьте в его начало строку `format = 1`.",
            ),
            key="format",
        )
        raise InputError(*error.messages, offer) from None


def _with(section: _Section, keys: Mapping[str, Any]) -> _Section:
    """The section with those of the keys that it leaves out."""
    stated = {key for key in section.model_fields_set if getattr(section, key) is not None}
    return section.model_copy(update={key: value for key, value in keys.items() if key not in stated})
