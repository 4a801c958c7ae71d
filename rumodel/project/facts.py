"""What a running plant must state to be valued, and what an indicative valuation assumes in its place."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from rumodel.core.errors import InputError
from rumodel.core.language import Text, join, number, year_ranges
from rumodel.core.messages import Message, Option
from rumodel.core.report import INDICATIVE
from rumodel.market.section import SeriesFile
from rumodel.project import upgrade
from rumodel.project.file import DECLARATIONS
from rumodel.project.financing import schedule_gap
from rumodel.project.project import Project
from rumodel.project.sections.repayments import by_quarter

LAST_CORRECTED_AUCTION = 2014  # the currency correction of Decree 1210 of 2015; from secondary sources
SMALLEST_SHARE, LARGEST_SHARE = 0.002, 3  # of CAPEX, for assets and debts
AMOUNTS = (
    "accounts.fixed_assets_rub",
    "accounts.tax_assets_rub",
    "debt.amount_rub",
    "debt.balance_rub",
    "valuation.debt_rub",
)
_GUESSED = ("outlook", "forecast", "part")
_ALLOW = Option("indicative", True, section="valuation", flag="")


class Fact(NamedTuple):
    """One that is missing."""

    name: Text
    stand_in: Text  # what an indicative valuation takes for it
    examples: dict[
        str, str
    ]  # the keys that would state it, each with a value as TOML has it, or none for a file


def is_running(project: Project) -> bool:
    """Whether it is valued at a date after its first output."""
    date = project.settings.value_of("valuation.date")
    return date is not None and 12 * date.year + date.month > project.dates.start


def on_its_own_facts(project: Project) -> Project:
    """Refuses a running plant whose facts are missing or implausible, unless its valuation is indicative."""
    if project.scenario:
        return project
    for gap in schedule_gap(project.settings):
        raise InputError(gap.at(gap.key).at(project.origin))
    if project.settings.value_of("valuation.indicative"):
        return project
    problems = [*_asking_for(missing_facts(project)), *_implausible_amounts(project)]
    if not problems:
        return project
    settings = upgrade.with_facts_assumed(project.settings)
    if not settings.value_of("valuation.indicative"):
        raise InputError(*(problem.at(project.origin) for problem in problems))
    return replace(project, settings=settings)


def indicative_notice(project: Project) -> list[Message]:
    """The warning that heads every report of an indicative valuation, with all that was assumed."""
    if not project.settings.value_of("valuation.indicative"):
        return []
    facts = missing_facts(project)
    assumed = Text("This valuation is indicative. It assumes {}.", "Оценка ориентировочная. Принято: {}.")
    unasked = Text(
        "This valuation is marked as indicative, though no fact of the plant is missing.",
        "Оценка помечена как ориентировочная, хотя все данные объекта заданы.",
    )
    finding = assumed.format(join("; ", (fact.stand_in for fact in facts))) if facts else unasked
    remedy = Text("State {}.", "Задайте {}.").format(
        ", ".join(key for fact in facts for key in fact.examples)
    )
    notice = Message(INDICATIVE, finding, remedy if facts else "", key="valuation.indicative")
    return [notice, *(doubt.changed(remedy="", options=()) for doubt in _implausible_amounts(project))]


def missing_facts(project: Project) -> list[Fact]:
    if not is_running(project):
        return []
    finders = (_of_costs, _of_output, _of_the_price, _of_net_debt, _of_the_market)
    return [fact for finder in finders for fact in finder(project)]


def _asking_for(facts: list[Fact]) -> Iterator[Message]:
    if not facts:
        return
    finding = Text(
        "a running plant is valued on its own facts, and these are missing: {}",
        "работающий объект оценивается по его собственным данным, а не заданы: {}",
    ).format(join("; ", (fact.name for fact in facts)))
    examples = {key: value for fact in facts for key, value in fact.examples.items()}
    typed = {key: f"{key.partition('.')[2]} = {value}" for key, value in examples.items() if value}
    lines = "".join(f"\n  {line:32}  # {key}" for key, line in typed.items())
    add_lines = Text(
        "Add each line to the section that its comment names, with your own figures:",
        "Добавьте каждую строку в раздел, названный в её комментарии, подставив свои числа:",
    ) + lines.replace("{", "{{").replace("}", "}}")
    add_months = Text(
        "Add the missing months to the file of {}.", "Допишите недостающие месяцы в файл для {}."
    )
    allow = Text(
        "Or take norms and modelled figures, for a result headed Indicative: {}",
        "Либо примите нормативы и расчётные значения, с пометкой «Ориентировочно»: {}",
    )
    of_files = [add_months.format(key) for key in examples if key not in typed]
    remedy = join("\n", [*([add_lines] if typed else []), *of_files, allow])
    yield Message("facts_missing", finding, remedy, [_ALLOW], key=next(iter(examples)))


def _of_costs(project: Project) -> Iterator[Fact]:
    settings, life = project.settings, project.settings.project.life_years
    if not settings.states("project.opex_rub_per_kw_month"):
        examples = {"project.opex_rub_per_kw_month": "200"}
        if not settings.states("project.opex_price_year"):
            examples["project.opex_price_year"] = str(settings.value_of("valuation.date").year)
        yield Fact(
            Text("OPEX", "эксплуатационные затраты"),
            Text("OPEX at the norm", "эксплуатационные затраты по нормативу"),
            examples,
        )
    if not settings.states("finance.property_tax_share"):
        yield Fact(
            Text("the share of assets that is taxed as real estate", "доля недвижимости в имуществе"),
            Text("property tax on all assets", "налог на всё имущество"),
            {"finance.property_tax_share": "0.4"},
        )
    if not settings.states("finance.tax_depreciation_years"):
        yield Fact(
            Text("the years of tax depreciation", "срок налоговой амортизации"),
            Text("tax depreciation over the plant's life", "налоговая амортизация за весь срок службы"),
            {"finance.tax_depreciation_years": str(min(15, life))},
        )


def _has_a_complete_year(project: Project) -> bool:
    months = project.operating_months
    metered = (year for year, share in project.metered_shares.items() if share == 1)
    return any(12 * year in months and 12 * year + 11 in months for year in metered)


def _of_output(project: Project) -> Iterator[Fact]:
    if project.settings.states("project.capacity_factor") or _has_a_complete_year(project):
        return
    contract = project.settings.contract
    usual = contract.planned_capacity_factor if contract else project.rule("normative_capacity_factor")
    stand_in = (
        Text("the planned capacity factor", "плановый КИУМ")
        if contract
        else Text("the normative capacity factor", "нормативный КИУМ")
    )
    yield Fact(
        Text("the capacity factor, or a complete metered year", "КИУМ или выработка за полный год"),
        stand_in,
        {"project.capacity_factor": f"{usual:g}"},
    )


def _of_the_price(project: Project) -> Iterator[Fact]:
    def is_stated(key: str) -> bool:
        return project.settings.states(key) and key not in project.derived_keys

    settings, plant = project.settings, project.settings.project
    year, term = settings.value_of("valuation.date").year, project.dates.contract_years
    is_paid = settings.value_of("actuals.capacity_price") or is_stated("actuals.price_factor")
    needs_paid_price = plant.auction_year <= LAST_CORRECTED_AUCTION
    if is_paid or settings.contract or (is_stated("project.bid_capex_rub_per_kw") and not needs_paid_price):
        return
    example = {"actuals.capacity_price": f"{{ {min(year, term[-1])} = 2000 }}"}
    if needs_paid_price:
        yield Fact(
            Text(
                "a capacity price that was paid, since the currency correction of the auctions of 2013 and 2014 "
                "is unknown",
                "фактическая цена на мощность, так как валютная поправка для отборов 2013 и 2014 годов неизвестна",
            ),
            Text(
                "a capacity price without the currency correction, which raised it",
                "цена на мощность без валютной поправки, которая её повысила",
            ),
            example,
        )
    else:
        yield Fact(
            Text("a capacity price that was paid, or the bid", "фактическая цена на мощность или заявка"),
            Text("a bid equal to the plant's cost", "заявка равна затратам на объект"),
            example,
        )


def _of_net_debt(project: Project) -> Iterator[Fact]:
    settings, date = project.settings, project.settings.value_of("valuation.date")
    is_year_end = date.month == 12
    is_at_accounts = is_year_end and settings.value_of("accounts.year") == date.year
    knows_cash = settings.states("accounts.cash_rub" if is_at_accounts else "valuation.cash_rub")
    is_owed = settings.debt is not None and date.year + is_year_end < project.dates.repayment_years.stop
    is_stated = is_year_end and date.year in (settings.value_of("debt.balance_rub") or {})
    is_scheduled = bool(by_quarter(settings.value_of("debt.repayment_rub")))
    knows_debt = not is_owed or is_stated or is_scheduled or settings.states("valuation.debt_rub")
    examples = {"valuation.net_debt_rub": "0"}
    if date.month in (3, 6, 9) and 12 * date.year >= project.dates.start:
        known = {"valuation.cash_rub": knows_cash, "valuation.debt_rub": knows_debt}
        examples = {key: "0" for key, is_known in known.items() if not is_known}
    if not (settings.states("valuation.net_debt_rub") or (knows_cash and knows_debt)):
        yield Fact(
            Text("net debt at the date, or the cash and any debt", "чистый долг на дату или деньги и долг"),
            Text("net debt as modelled", "чистый долг по расчёту"),
            examples,
        )


def _of_the_market(project: Project) -> Iterator[Fact]:
    """A year that is over has a real figure, and an assumed one in its place carries into the years ahead."""
    date = project.settings.value_of("valuation.date")
    for name, path in project.market.paths.items():
        first = project.dates.start // 12 if name.endswith("_price") else project.first_investment_year
        past = range(first, date.year + (date.month == 12))
        years = [year for year in past if path.status_in(year) in _GUESSED]
        if not years or not _is_used(project, name, years):
            continue
        label = DECLARATIONS[f"market.{name}"].label
        known = [value for year, value in path.values.items() if year < years[0]] or [*path.values.values()]
        figures = ", ".join(f"{year} = {known[-1]:.3g}" for year in years)
        # A typed table would take the place of the whole file.
        is_of_file = isinstance(getattr(project.settings.market, name), SeriesFile)
        yield Fact(
            Text("“{}” for {}", "«{}» за {}").format(label, year_ranges(years)),
            Text("a forecast of “{}” for {}", "прогноз ряда «{}» за {}").format(label, year_ranges(years)),
            {f"market.{name}": "" if is_of_file else f"{{ {figures} }}"},
        )


def _is_used(project: Project, series: str, years: list[int]) -> bool:
    settings = project.settings
    floats = settings.states("debt.margin")
    if series == "key_rate":
        return floats and settings.value_of("debt.index") == "key_rate"
    if series != "base_rate" or floats or settings.states("valuation.spread"):
        return True
    # A year's yield sets the next year's capacity price.
    stated = settings.value_of("actuals.capacity_price") or {}
    priced = () if settings.contract else project.dates.contract_years
    return any(year + 1 in priced and year + 1 not in stated for year in years)


def _implausible_amounts(project: Project) -> Iterator[Message]:
    if not is_running(project):
        return
    plant = project.settings.project
    capex = plant.capex_rub_per_kw * plant.capacity_mw * 1000
    for key in AMOUNTS:
        stated = project.settings.value_of(key)
        for amount in stated.values() if isinstance(stated, dict) else [stated]:
            if amount and not SMALLEST_SHARE * capex <= amount <= LARGEST_SHARE * capex:
                yield _implausible(key, amount, capex)
                break
    scheduled = sum(by_quarter(project.settings.value_of("debt.repayment_rub")).values())
    if scheduled and not SMALLEST_SHARE * capex <= scheduled <= LARGEST_SHARE * capex:
        yield _implausible("debt.repayment_rub", scheduled, capex)


def _implausible(key: str, amount: float, capex: float) -> Message:
    too_small = Text(
        "{} rub is under {:.1%} of the plant's CAPEX, as if it were in thousands.",
        "{} руб. — меньше {:.1%} капитальных затрат, как если бы сумма была в тысячах.",
    )
    too_large = Text(
        "{} rub is over {} times the plant's CAPEX.", "{} руб. — более чем в {} раза выше капитальных затрат."
    )
    finding, bound = (too_small, SMALLEST_SHARE) if amount < capex else (too_large, LARGEST_SHARE)
    remedy = Text(
        "Give it in rubles. If it is right, allow it with {}",
        "Задайте сумму в рублях. Если она верна, разрешите её: {}",
    )
    finding = finding.format(number(amount, ",.0f"), bound)
    return Message("implausible_amount", finding, remedy, [_ALLOW], key=key).at(key)
