"""The series that a scenario has read, as its workbook keeps them in place of their files and DataFrames."""

from __future__ import annotations

from rumodel.core.provenance import Record
from rumodel.market import Market, MarketSection
from rumodel.market.metering import Metering
from rumodel.project.sections.plant import OutputFile


class MarketRead(Record):
    """What a [market] section gave for the years that were needed."""

    section: MarketSection
    needed_from: dict[str, int]
    years: tuple[int, int]
    market: Market


class OutputRead(Record):
    source: OutputFile
    metering: Metering


class ReadBefore(Record):
    markets: tuple[MarketRead, ...] = ()
    outputs: tuple[OutputRead, ...] = ()
