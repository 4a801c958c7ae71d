"""Values that one plant takes over from another: a row from its base project, or a run from a workbook."""

from __future__ import annotations

from collections.abc import Collection
from typing import Any

from rumodel.core.language import Text, first_few, join, number
from rumodel.project.file import ProjectFile

_BID, _AVERAGE_BID = "project.bid_capex_rub_per_kw", "project.average_bid_capex_rub_per_kw"
_PREMIUM = "finance.feed_in_premium"
_OF_AN_AUCTION = (_BID, _AVERAGE_BID, _PREMIUM, "contract.price_rub_per_mwh", "rules.capex_limit_rub_per_kw")
_OF_A_SIZE = (
    "project.generation",
    "project.other_costs_rub",
    "debt.amount_rub",
    "debt.repayment_rub",
    "debt.balance_rub",
    "valuation.net_debt_rub",
)
# When the key on the left changes, those on the right describe some other plant.
_TIED = {
    "project.technology": (
        "project.capex_rub_per_kw",
        "project.capacity_factor",
        "project.opex_rub_per_kw_month",
        "contract.planned_capacity_factor",
        *_OF_AN_AUCTION,
        *_OF_A_SIZE,
    ),
    "project.capacity_mw": _OF_A_SIZE,
    "project.auction_year": _OF_AN_AUCTION,
    "project.commissioning_year": _OF_AN_AUCTION,
    "project.capex_rub_per_kw": (_BID, _AVERAGE_BID, _PREMIUM),
    _BID: (_AVERAGE_BID, _PREMIUM),
}


def inherited(
    base: ProjectFile, own: ProjectFile, stated: Collection[str], causes: Collection[str] = _TIED
) -> list[Text]:
    """A warning that names each value taken over. `stated` keys are the plant's own; only `causes` make it another."""
    changed = [key for key in _TIED if key in causes and base.value_of(key) != own.value_of(key)]
    tied = dict.fromkeys(key for cause in changed for key in _TIED[cause])
    kept = [
        f"{key} = " + _shown(value)
        for key in tied
        if key not in stated and (value := own.value_of(key)) is not None
    ]
    if not kept:
        return []
    message = Text(
        "These were set for a plant with another {}, and are taken over: {}. Give this plant's own.",
        "Эти значения заданы для объекта с другим {} и перенесены без изменений: {}. Задайте собственные.",
    )
    changed = [cause for cause in changed if any(text.startswith(_TIED[cause]) for text in kept)]
    return [message.format(", ".join(key.partition(".")[2] for key in changed), join("; ", kept))]


def _shown(value: Any) -> str:
    if isinstance(value, dict):
        return "{ " + first_few([f"{year} = {one:g}" for year, one in value.items()], 3) + " }"
    return number(value, ".7g") if isinstance(value, int | float) else str(value.file)
