"""Markets for many variants of a project, without reading or forecasting a file for each of them."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Sequence
from functools import partial
from typing import NamedTuple

from rumodel.core.errors import InputError
from rumodel.market import Market, MarketSection, resolve_market
from rumodel.market.paths import keeping_edits, keeping_paths, unchanged_keys
from rumodel.market.resolve import KIND_OF
from rumodel.project.project import Project


class _Span(NamedTuple):
    years: range
    needed_from: tuple[tuple[str, int], ...]


def covering_years(projects: Iterable[Project]) -> range:
    timelines = [project.timeline for project in projects]
    return range(min(years.start for years in timelines), max(years.stop for years in timelines))


def _span(projects: Sequence[Project]) -> _Span:
    needs = [project.needed_from for project in projects]
    return _Span(covering_years(projects), tuple((key, min(need[key] for need in needs)) for key in needs[0]))


class Markets:
    """Resolves each market once, over the years of all the projects."""

    def __init__(self, projects: Sequence[Project]) -> None:
        self._whole = _span(projects)
        self._known: dict[Hashable, Market | InputError] = {}

    def of(self, project: Project, base: Project) -> Market:
        try:
            return self._market(base, project.market_section, self._whole)
        except InputError:  # the data may fall short only of another project's years
            return self._market(base, project.market_section, _span([project]))

    def _market(self, base: Project, section: MarketSection, span: _Span) -> Market:
        """Files and forecasts first, with stand-ins for the numbers that rows type; then those numbers."""
        resolve = partial(
            resolve_market,
            years=span.years,
            needed_from=dict(span.needed_from),
            folder=base.folder,
            origin="",
        )
        typed = [
            key
            for key, value in section
            if key in KIND_OF
            and isinstance(value, float | dict)
            and value != getattr(base.market_section, key)
        ]
        shared = section.model_copy(update=dict.fromkeys(typed, 0.0))

        def slow_part() -> Market:
            kept = unchanged_keys(base.market, base.market_section, shared)
            if span != _span([base]):
                return keeping_edits(base.market, kept, resolve(shared))
            return keeping_paths(base.market, kept, shared, resolve)

        def with_typed() -> Market:
            market = self._once((id(base), repr(shared), span, "shared"), slow_part)
            kept = unchanged_keys(market, shared, section)
            return keeping_paths(market, kept, section, resolve) if typed else market

        return self._once((id(base), repr(section), span), with_typed)

    def _once(self, key: Hashable, make: Callable[[], Market]) -> Market:
        if key not in self._known:
            try:
                self._known[key] = make()
            except InputError as error:
                self._known[key] = error
        if isinstance(known := self._known[key], InputError):
            raise InputError(*known.messages)
        return known
