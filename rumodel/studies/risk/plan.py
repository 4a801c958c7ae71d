"""Everything that a risk analysis assumes, resolved and checked before the first draw."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from rumodel.appraisal.cases import is_bid_held
from rumodel.appraisal.result import Result, run
from rumodel.core.errors import InputError, naming
from rumodel.core.language import Text, translate
from rumodel.core.messages import Message, Option
from rumodel.formula import Evaluation, sum_product
from rumodel.market import outlook
from rumodel.model import inputs, market, operations, shocks, timing
from rumodel.model.evaluate import derived_inputs, evaluation_of
from rumodel.model.frozen_debt import holding_base_case
from rumodel.project.project import Project, reference_project
from rumodel.project.risk_section import CASE, DRAWS, SEED, SETUP, Correlations, RiskSection, factor_name
from rumodel.studies.risk.cases import RiskCase, default_case, read_case
from rumodel.studies.risk.factors import (
    CAPACITY_FACTOR,
    FACTORS,
    INFLATION,
    LOCALIZATION,
    PRICE_INDEX,
    Uncertainty,
    resolve_uncertainty,
)

_OPTIONS = {"case": CASE, "draws": DRAWS, "seed": SEED, "setup": SETUP}
_OWN_SETUP = Option("setup", "own")


@dataclass(frozen=True, eq=False)
class Plan:
    project: Project  # as the user gave it
    base: Result  # with every factor at its fixed value; its premium and average bid hold in every draw
    section: RiskSection
    case: RiskCase
    switches: Mapping[str, bool]
    uncertainties: dict[str, Uncertainty]

    @cached_property
    def values(self) -> Evaluation:
        """What the draws start from: the plant's own years and market paths, with the loan and net debt held."""
        base = self.base
        project = holding_base_case(base.project, base.values)
        values = evaluation_of(project, project.years).changed(
            {line.name: base.values[line] for line in derived_inputs(project)}
        )
        if is_bid_held(project):
            values = values.changed({inputs.bid.name: values[inputs.capex]})
        values = values.changed({f"given_{key}": values[path] for key, path in outlook.PATHS.items()})
        fixed = [market.unstressed_price_index, market.unstressed_base_rate]
        if not values[shocks.APPLIED["inflation"]].any():
            fixed.append(market.index_shock)  # it is zero in every draw too, which spares working it out
        return values.overridden(
            {(line.name, year): values.number(line, year) for line in fixed for year in values.years}
        )

    def first_shock_year(self, factor: str) -> int:
        """The first year that is neither over nor covered by recorded figures."""
        project = self.base.project
        years_ahead = (year for year in project.years if self.base.values.number(timing.is_ahead, year))
        ahead = next(years_ahead, project.years.stop)
        path = project.market.paths.get(factor)
        recorded = [year for year, status in path.status.items() if status == "recorded"] if path else []
        return max(project.first_investment_year, ahead, *(year + 1 for year in recorded))

    def for_headline(self, text: Text) -> Text:
        """A label for what is simulated, which with a valuation date is the value at that date."""
        if not self.base.has_date:
            return text
        english = re.sub(
            "^enterprise", "Enterprise", translate(text, "en").replace("NPV", "enterprise value")
        )
        return Text(english, text.ru.replace("ЧДД", "EV"))

    @property
    def draws(self) -> int:
        return self.section.draws

    @property
    def random(self) -> list[Uncertainty]:
        return [each for each in self.uncertainties.values() if each.is_random]

    @property
    def correlations(self) -> Correlations:
        """The pairs that have an effect: on two lifelong values, or on two yearly paths."""
        pairs: Correlations = {}
        for first, second in self._pairs:
            if (first, second) not in self.unused_correlations:
                pairs.setdefault(first, {})[second] = self.section.correlations[first][second]
        return pairs

    @property
    def unused_correlations(self) -> list[tuple[str, str]]:
        lifelong = {each.factor.name for each in self.random if each.distribution}
        with_paths = {each.factor.name for each in self.random if each.yearly_shock}
        return [pair for pair in self._pairs if not (lifelong >= set(pair) or with_paths >= set(pair))]

    @property
    def _pairs(self) -> list[tuple[str, str]]:
        given = self.section.correlations
        return [(first, second) for first in given for second in given[first] if first != second]

    @property
    def setup_note(self) -> Message:
        return _describe_setup(self.project, self.case)

    @property
    def base_for_workbook(self) -> Result:
        """The base case with this analysis' options, so that an analysis of its workbook uses the same ones.

        A workbook is always analysed under the project's own set-up, which would read Table 8's levels as
        multipliers. So the settings of those factors are removed.
        """
        options = ["draws", "seed"] if self.case.number is None else ["case", "draws", "seed"]
        changes: dict[str, Any] = {f"risk.{key}": getattr(self.section, key) for key in options}
        changes |= {f"risk.{name}.random": switch for name, switch in self.switches.items()}
        changes |= {f"risk.{table}{name}": None for name in self.case.levels for table in ("", "scenarios.")}
        return Result(self.base.project.changed(changes | {"risk.setup": None}), self.base.values)

    def for_case(self, number: int, draws: int) -> Plan:
        section = self.section.model_copy(update={"case": number, "draws": draws})
        return _checked_plan(
            self.project, self.base, section, read_case(number, self.case.setup), self.switches
        )


def make_plan(
    project: Project, *, fix: Iterable[str] = (), vary: Iterable[str] = (), **options: int | str | None
) -> Plan:
    """`options` are case, draws, seed and setup; those that are not None take the place of the file's."""
    checked = {
        name: _OPTIONS[name].parse_as(name, value) for name, value in options.items() if value is not None
    }
    section = (project.settings.risk or RiskSection()).model_copy(update=checked)
    setup = section.setup or _choose_setup(project)
    is_centred = setup == "own" and "case" not in section.model_fields_set
    case = default_case(project) if is_centred else read_case(section.case, setup)
    return _checked_plan(project, run(_set_up(project, case)), section, case, _switches(fix, vary))


def _factor_names(names: Iterable[str], argument: str) -> set[str]:
    if not isinstance(names, Iterable):
        raise TypeError(f"{argument} must be a factor's name or a list of names, not {type(names).__name__}")
    return {factor_name(name) for name in ([names] if isinstance(names, str) else names)}


def _switches(fix: Iterable[str], vary: Iterable[str]) -> dict[str, bool]:
    fixed, varied = _factor_names(fix, "fix"), _factor_names(vary, "vary")
    both = ", ".join(sorted(fixed & varied))
    if both:
        message = Text("{} cannot be both fixed and random", "{} нельзя и зафиксировать, и сделать случайным")
        raise InputError(message.format(both))
    return dict.fromkeys(fixed, False) | dict.fromkeys(varied, True)


def _checked_plan(
    project: Project, base: Result, section: RiskSection, case: RiskCase, switches: Mapping[str, bool]
) -> Plan:
    best_year = float(base.values[operations.capacity_factor].max())
    if best_year and case.number:
        case = case.capped(CAPACITY_FACTOR.name, 1 / best_year)  # no default may take it past 100%
    found = {}
    for name, factor in FACTORS.items():
        with naming(project.origin):
            with naming(f"risk.{name}"):
                found[name] = resolve_uncertainty(factor, section, case, switches.get(name))
            for value in section.scenarios.get(name, ()):
                found[name].risk_input.limits.parse_as(f"risk.scenarios.{name}", value)
    found = _with_one_measure_of_inflation(found, case, switches)
    is_built = not base.values.number(sum_product(operations.planned_share, timing.is_ahead))
    # Local content is at risk only while CAPEX is ahead, under the 2013 rules.
    if is_built or project.settings.contract:
        local = found[LOCALIZATION.name]
        found[LOCALIZATION.name] = replace(
            local, distribution=None, scenarios=None, has_no_effect=local.is_given and local.is_random
        )
    local = found[LOCALIZATION.name]
    if local.scenarios and not local.scenarios_given and not project.settings.project.localization_met:
        found[LOCALIZATION.name] = replace(local, scenarios=(0, 0, 1))  # realistic is what the project says
    for problem in _problems(found, base, case, best_year):
        raise InputError(problem.at(problem.key).at(project.origin))
    return Plan(project, base, section, case, switches, found)


def _with_one_measure_of_inflation(
    found: dict[str, Uncertainty], case: RiskCase, switches: Mapping[str, bool]
) -> dict[str, Uncertainty]:
    """A price index overrides the rate of inflation, so only the one that the user asked for is kept."""
    index, rate = found[PRICE_INDEX.name], found[INFLATION.name]
    if not _moves(index) and not case.is_published:
        return {name: each for name, each in found.items() if each is not index}
    is_asked_for = _moves(rate) and (rate.is_given or rate.scenarios_given or switches.get(INFLATION.name))
    return found if is_asked_for else {name: each for name, each in found.items() if each is not rate}


def _moves(uncertainty: Uncertainty) -> bool:
    return uncertainty.is_random or uncertainty.scenarios is not None


def _problems(
    found: Mapping[str, Uncertainty], base: Result, case: RiskCase, best_year: float
) -> Iterator[Message]:
    for name, each in found.items():
        is_moved = each.factor is not LOCALIZATION and (each.distribution or each.scenarios)
        if base.has_date and each.risk_input.is_level and is_moved:
            finding = Text(
                "a level would rewrite the years before the valuation date",
                "уровень переписал бы годы до даты оценки",
            )
            remedy = Text('Use basis = "multiplier" and {}', 'Укажите basis = "multiplier" и {}')
            yield Message("level_rewrites_past", finding, remedy, [_OWN_SETUP], f"risk.{name}")
    rate, key = found.get(INFLATION.name), f"risk.{INFLATION.name}"
    if rate and PRICE_INDEX.name in found and case.is_published:
        finding = Text(
            "the published set-up fixes a price index, not a rate",
            "опубликованная постановка задаёт индекс цен, а не темп",
        )
        remedy = Text("Vary price_index, or use {}", "Меняйте price_index или укажите {}")
        yield Message("index_is_fixed", finding, remedy, [_OWN_SETUP], key)
    if rate and PRICE_INDEX.name in found:
        finding = Text(
            "vary inflation or price_index, not both", "меняйте что-то одно: inflation или price_index"
        )
        yield Message("inflation_twice", finding, key=key)
    if rate and rate.risk_input.is_level and base.project.settings.market.price_index is not None:
        finding = Text(
            "a level has no effect, since the project gives market.price_index: vary price_index instead",
            "уровень ни на что не влияет, так как в проекте задан market.price_index: меняйте price_index",
        )
        yield Message("no_effect", finding, key=key)
    output = found[CAPACITY_FACTOR.name]
    multipliers = list(output.scenarios or ())
    if output.distribution:
        multipliers += output.distribution.three_points()
    highest = max(multipliers, default=0) * best_year
    if not output.risk_input.is_level and highest > 1 + 1e-12:
        finding = Text(
            "impossible range: a multiplier of {:g} takes the capacity factor to {:.0%}",
            "невозможный диапазон: при множителе {:g} КИУМ достигает {:.0%}",
        ).format(max(multipliers), highest)
        yield Message("impossible_range", finding, key=f"risk.{CAPACITY_FACTOR.name}")


_PUBLISHED = Text(
    "Published set-up. Constants replace the project's market: price {:g} rub/kWh, price "
    "index {:g}, base rate {:.0%}. So the figures differ from the project's own.",
    "Опубликованная постановка. Рыночные данные заменены постоянными: цена {:g} "
    "руб./кВт·ч, индекс цен {:g}, доходность ДГО {:.0%}. Поэтому цифры отличаются от расчёта самого проекта.",
)
_OWN = Text(
    "The project's own set-up: factors vary around its own inputs and forecasts.",
    "Собственная постановка: факторы меняются вокруг исходных данных и прогнозов самого проекта.",
)
_EDITED = Text(
    " The published set-up does not apply, since it would replace what you changed: {}.",
    " Опубликованная постановка не применена, так как заменила бы ваши изменения: {}.",
)


def _choose_setup(project: Project) -> str:
    """Published for a reference project, unless that would replace something that the user changed."""
    is_as_shipped = _is_reference(project) and not _edits(project) and not project.settings.valuation
    return "published" if is_as_shipped else "own"


def _set_up(project: Project, case: RiskCase) -> Project:
    """The project that the factors vary around."""
    if not case.is_published:
        return project
    constants = {f"market.{key}": value for key, value in case.levels.items()}
    fixed = project.changed({"market.inflation": None, "market.regulator_price": None} | constants)
    return replace(fixed, notes=(*fixed.notes, _describe_setup(project, case)))


def _describe_setup(project: Project, case: RiskCase) -> Message:
    if case.is_published:
        finding = _PUBLISHED.format(*case.levels.values())
        remedy = Text(
            "They are from Kozlova (2015), Table 8; {} keeps the project's inputs.",
            "Они взяты у Козловой (2015), табл. 8; {} сохраняет данные проекта.",
        )
        return Message("published_setup", finding, remedy, [_OWN_SETUP], severity="reading")
    edits = _edits(project) if _is_reference(project) else []
    return Message(
        "own_setup", _OWN + (_EDITED.format(", ".join(edits)) if edits else ""), severity="reading"
    )


def _is_reference(project: Project) -> bool:
    return project.reference is not None and project.path is None


def _edits(project: Project) -> list[str]:
    """The user's changes to what Table 8 fixes."""
    assert project.reference is not None
    now, shipped = project.settings, reference_project(project.reference).settings
    edits = [f"market.{key}" for key, value in now.market if value != getattr(shipped.market, key)]
    edits += [f"multipliers.{key}" for key, value in now.multipliers if value != 1]
    return edits + ([] if now.project.localization_met else ["project.localization_met"])
