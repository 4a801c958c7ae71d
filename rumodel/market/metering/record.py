"""Metered months as a project and its workbook keep them."""

from __future__ import annotations

from collections.abc import Mapping

from pydantic import Field

from rumodel.core.language import Text
from rumodel.core.messages import Message
from rumodel.core.provenance import Record, SourceFile


class Metering(Record):
    """Months are counted from January of the year 0."""

    months: dict[int, float]  # kWh in each metered month; a longer period is spread over its months
    step: int  # months to a figure
    source: Text
    notes: list[Message]
    warnings: list[Message]
    files: list[SourceFile]
    # Years that are given as kWh and a metered share, in place of their months. None clears a year.
    typed: dict[int, tuple[float, float] | None] = Field(default_factory=dict)
    # `months` leaves out the zeros that run to the file's end. These are their months, if the plant stood still.
    if_idle: dict[int, float] = Field(default_factory=dict)
    # Each calendar month's share of a year, as it was before typed years took the place of some months.
    profile: list[float] | None = None


def with_typed_years(
    metering: Metering | None,
    typed: Mapping[int, tuple[float, float] | None],
    profile: list[float] | None = None,
) -> Metering:
    """With years typed into a workbook, each as its kWh and metered share, or None if it was cleared.

    Their months are dropped, so that a workbook that is written from it does not give them away.
    """
    if metering is None:
        source = Text("Typed into the workbook", "Введено в книге")
        return Metering(months={}, step=1, source=source, notes=[], warnings=[], files=[], typed=dict(typed))
    kept = {
        name: {month: kwh for month, kwh in getattr(metering, name).items() if month // 12 not in typed}
        for name in ("months", "if_idle")
    }
    return metering.model_copy(update={**kept, "typed": metering.typed | dict(typed), "profile": profile})
