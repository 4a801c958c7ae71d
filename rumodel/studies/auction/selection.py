"""Choosing the winners of each lot: one technology in one commissioning year."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from rumodel.core.errors import InputError
from rumodel.core.language import Text, join
from rumodel.core.messages import Message
from rumodel.project.project import TECHNOLOGY_LABELS
from rumodel.project.rules import TECHNOLOGIES
from rumodel.studies.auction.inputs import LOCALIZATION, Bid
from rumodel.studies.portfolio.inputs import ProjectTable

_ROUNDING_MW = 1e-9  # so that bids of 0.1 and 0.2 MW fill a target of 0.3

CHOICES = Message(
    "ties_and_skips",
    Text(
        "The source does not say what happens to ties or to a bid that straddles the target. Here the earlier row "
        "wins a tie, and a bid that does not fit is skipped, so that a dearer but smaller one may still win.",
        "Источник не говорит, как поступать с равными заявками и с заявкой, выходящей за целевой объём. Здесь из "
        "равных проходит стоящая выше, а не поместившаяся пропускается, и может пройти более дорогая, но меньшая.",
    ),
    severity="note",
)


class Verdict(NamedTuple):
    bid: Bid
    is_valid: bool
    reasons: dict[str, Text]  # why it is rejected, by a code for programs; empty for a winner

    @property
    def has_won(self) -> bool:
        return not self.reasons

    @property
    def reason(self) -> Text:
        return join("; ", self.reasons.values())


@dataclass(frozen=True)
class Lot:
    technology: str
    commissioning_year: int
    target_volume_mw: float | None
    capex_limit_rub_per_kw: float | None
    required_localization: float | None
    verdicts: Sequence[Verdict] = ()  # the valid bids from the cheapest, then the others

    @property
    def name(self) -> Text:
        return TECHNOLOGY_LABELS[self.technology] + f", {self.commissioning_year}"

    @cached_property
    def valid(self) -> list[Bid]:
        return [verdict.bid for verdict in self.verdicts if verdict.is_valid]

    @cached_property
    def winners(self) -> list[Bid]:
        return [verdict.bid for verdict in self.verdicts if verdict.has_won]

    @cached_property
    def figures(self) -> dict[str, float]:
        """NaN where there is no bid to take a figure from."""
        return {
            "offered_mw": _volume([verdict.bid for verdict in self.verdicts]),
            "valid_mw": _volume(self.valid),
            "accepted_mw": _volume(self.winners),
            "marginal_bid": max((bid.capex for bid in self.winners), default=math.nan),
            "average_bid": _average(self.valid),
            "average_winning_bid": _average(self.winners),
        }


LOT_RULES = ("target_volume_mw", "capex_limit_rub_per_kw", "required_localization")


def _volume(bids: Sequence[Bid]) -> float:
    return math.fsum(bid.capacity_mw for bid in bids)


def _average(bids: Sequence[Bid]) -> float:
    return math.fsum(bid.capex * bid.capacity_mw for bid in bids) / _volume(bids) if bids else math.nan


def select(bids: Sequence[Bid], table: ProjectTable) -> list[Lot]:
    grouped: dict[tuple[int, int], list[Bid]] = {}
    for bid in bids:
        plant = bid.project.settings.project
        grouped.setdefault((TECHNOLOGIES.index(plant.technology), plant.commissioning_year), []).append(bid)
    lots = []
    for (technology, year), rivals in sorted(grouped.items()):
        target, limit, required = (_rule(key, rivals, table) for key in LOT_RULES)
        checked = required if LOCALIZATION in table.keys else None
        verdicts = list(_verdicts(rivals, target, limit, checked))
        lots.append(Lot(TECHNOLOGIES[technology], year, target, limit, required, verdicts))
    return lots


def _rule(key: str, rivals: Sequence[Bid], table: ProjectTable) -> float | None:
    value = rivals[0].project.rule(key)
    if other := next((bid for bid in rivals if bid.project.rule(key) != value), None):
        raise InputError(
            Text(
                "{}: rows {} and {} compete with each other, so they must have the same {}",
                "{}: заявки в строках {} и {} конкурируют между собой, поэтому {} у них должен совпадать",
            ).format(table.origin, rivals[0].row, other.row, key)
        )
    return value


def _verdicts(
    rivals: Sequence[Bid], target: float | None, limit: float | None, required: float | None
) -> Iterator[Verdict]:
    faults = {bid: dict(_faults(bid, limit, required)) for bid in rivals}
    left = math.inf if target is None else target
    for bid in sorted(rivals, key=lambda bid: (bool(faults[bid]), bid.capex)):
        if faults[bid]:
            yield Verdict(bid, False, faults[bid])
        elif bid.capacity_mw <= left + _ROUNDING_MW:
            left -= bid.capacity_mw
            yield Verdict(bid, True, {})
        elif left <= _ROUNDING_MW:
            yield Verdict(
                bid, True, {"volume_filled": Text("the target volume is filled", "целевой объём выбран")}
            )
        else:
            reason = Text(
                "does not fit: {:,.6g} MW, with {:,.6g} MW of the target left",
                "не помещается: {:,.6g} МВт при остатке целевого объёма {:,.6g} МВт",
            )
            yield Verdict(bid, True, {"does_not_fit": reason.format(bid.capacity_mw, left)})


def _faults(bid: Bid, limit: float | None, required: float | None) -> Iterator[tuple[str, Text]]:
    if limit is not None and bid.capex > limit:
        reason = Text(
            "CAPEX of {:,.10g} rub/kW is above the limit of {:,.10g}",
            "капитальные затраты {:,.10g} руб./кВт выше предельных {:,.10g}",
        )
        yield "above_capex_limit", reason.format(bid.capex, limit)
    if not bid.project.settings.project.localization_met:
        yield "low_localization", Text("local content is not met", "локализация не выполнена")
    elif required and bid.localization is None:
        reason = Text(
            "local content is not stated, and {:.6g}% is required",
            "локализация не указана, а требуется {:.6g}%",
        )
        yield "low_localization", reason.format(100 * required)
    elif required and bid.localization is not None and bid.localization < required:
        reason = Text(
            "local content of {:.6g}% is below the required {:.6g}%",
            "локализация {:.6g}% ниже требуемых {:.6g}%",
        )
        yield "low_localization", reason.format(100 * bid.localization, 100 * required)
    if bid.is_too_large:
        reason = Text("only plants under {:g} MW qualify", "допускаются объекты мощностью менее {:g} МВт")
        yield "too_large", reason.format(bid.project.rule("size_limit_mw"))
