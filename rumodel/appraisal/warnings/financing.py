"""Warnings on returns, the loan and its cover."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from rumodel.appraisal import covenant
from rumodel.appraisal.warnings.wording import no_effect, years_ahead, years_where
from rumodel.core.language import Text, join, number
from rumodel.core.messages import Message
from rumodel.core.units import MILLION_RUB
from rumodel.formula import Evaluation
from rumodel.formula.irr import roots
from rumodel.model import (
    constants,
    inputs,
    loan_terms,
    operations,
    quarters,
    repayments,
    timing,
)
from rumodel.model.scheme import CAPACITY, Scheme
from rumodel.model.shareholder_loan import has_shareholder_loan
from rumodel.project.facts import is_running
from rumodel.project.project import Project
from rumodel.project.sections.repayments import by_quarter, quarter_name

_MOST_NAMED = 3


def floats_over_key_rate(project: Project) -> bool:
    debt = project.settings.debt
    return debt is not None and debt.index == "key_rate" and debt.margin is not None


def about_the_loan(project: Project, values: Evaluation) -> Iterator[Message]:
    settings = project.settings
    if floats_over_key_rate(project):
        yield from project.market.paths["key_rate"].warnings_if_used
    elif settings.states("market.key_rate"):
        yield no_effect(
            "market.key_rate",
            Text(
                "it has no effect, since no loan floats over it.",
                "не действует: кредита с плавающей к ней ставкой нет.",
            ),
            Text(
                'That needs debt.margin and debt.index = "key_rate".',
                'Для него нужны debt.margin и debt.index = "key_rate".',
            ),
        )
    if settings.finance.shareholder_rate is not None and not values.number(has_shareholder_loan):
        yield no_effect(
            "finance.shareholder_rate",
            Text(
                "it has no effect, since there is no shareholder loan.", "не действует: займа акционеров нет."
            ),
        )
    if settings.debt is None:
        return
    if values.number(repayments.unknown_in_year):
        year = settings.value_of("valuation.date").year
        yield Message(
            "debt_unknown_in_year",
            Text(
                "The debt is known only at the end of {}, so that balance stands for the debt at the date. The "
                "owners' discounted flows, the buyer's return, the LLCR and the debt capacity are not given.",
                "Долг известен только на конец {} года, и этот остаток принят за долг на дату оценки. Поток "
                "акционеров, доходность покупателя, LLCR и долговая ёмкость не рассчитаны.",
            ).format(year),
            Text(
                "Add the debt at the end of {} to debt.balance_rub.",
                "Добавьте в debt.balance_rub долг на конец {} года.",
            ).format(year - 1),
            key="debt.balance_rub",
        )
    if settings.debt.index == "key_rate" and settings.debt.margin is None:
        yield no_effect(
            "debt.index",
            Text(
                "it has no effect, since the rate of the loan is fixed.",
                "не действует: ставка кредита фиксирована.",
            ),
        )
    if values.number(loan_terms.has_history) and settings.finance.cost_of_equity is None:
        yield Message(
            "no_cost_of_equity",
            Text(
                "Equity is discounted at the project's rate, which flatters its NPV.",
                "Собственный капитал дисконтируется по ставке проекта, что завышает его ЧДД.",
            ),
            Text("Give finance.cost_of_equity.", "Задайте finance.cost_of_equity."),
            key="finance.cost_of_equity",
        )


def _about_the_schedule(project: Project, scheme: Scheme, values: Evaluation) -> Iterator[Message]:
    """A payment is cut to what is owed, and debt that the schedule leaves falls on the last payment."""
    stated = project.settings.value_of("debt.repayment_rub") or {}
    payments: dict[str, tuple[float, float]] = {}  # repaid and due, by the period's name
    if dated := by_quarter(stated):
        for year, quarter in dated:
            lines = scheme[f"debt_repayment_q{quarter}"], repayments.SCHEDULED[quarter - 1]
            if 3 * quarter > values.number(quarters.months_past, year):
                payments[quarter_name((year, quarter))] = (
                    values.number(lines[0], year),
                    values.number(lines[1], year),
                )
    elif not project.held:
        for year, due in stated.items():
            if values.number(timing.ahead, year) == 1 or (
                values.number(timing.is_ahead, year) and not values.number(repayments.restated_after, year)
            ):
                payments[str(year)] = values.number(scheme["debt_repayment"], year), due
    each = Text(
        "{} repays {} million rub, and not the {} stated", "{}: гасится {} млн руб., а не заданные {}"
    )
    shown = {name: tuple(map(MILLION_RUB.show, pair)) for name, pair in payments.items()}
    if differing := [each.format(name, *pair) for name, pair in shown.items() if pair[0] != pair[1]]:
        more = Text("; and {} more", "; и ещё {}").format(len(differing) - _MOST_NAMED)
        listed = join("; ", differing[:_MOST_NAMED]) + (more if len(differing) > _MOST_NAMED else "")
        yield Message(
            "schedule_short",
            Text(
                "The bank's schedule does not add up to the debt: {}.",
                "График погашения в сумме не равен долгу. {}.",
            ).format(listed),
            Text(
                "Check debt.repayment_rub against the balance.",
                "Сверьте debt.repayment_rub с остатком долга.",
            ),
            key="debt.repayment_rub",
        )


def skipped_tests(project: Project, values: Evaluation) -> Iterator[Message]:
    """The agreement's next tests, if they look back on a year whose debt service is not known."""
    debt, date = project.settings.debt, project.settings.value_of("valuation.date")
    if debt is None or date is None:
        return
    step = 12 // int(values.number(inputs.tests_per_year))
    year, month = divmod(12 * date.year + date.month // step * step + step - 1, 12)
    tests = covenant.quarterly(values, CAPACITY, "dscr")
    is_owed = year - 1 in values.years and values.number(loan_terms.in_repayment, year - 1)
    if is_owed and tests and (year, month // 3 + 1) < (first := min(tests)) and first[0] == year:
        yield Message(
            "tests_skipped",
            Text(
                "Covenant tests before {} are left out: they look back on {}, whose debt service is not known.",
                "Тесты ковенанта ранее {} не рассчитаны: они захватывают {} год, а платежи за него неизвестны.",
            ).format(quarter_name(first), year - 1),
            Text(
                "Add the debt at the end of {} to debt.balance_rub, and the payments of {} to any dated schedule.",
                "Добавьте в debt.balance_rub долг на конец {} года, а в график по датам — платежи {} года.",
            ).format(year - 2, year - 1),
            key="debt.balance_rub",
            severity="note",
        )


def below_covenant(scheme: Scheme, values: Evaluation) -> Iterator[Message]:
    if values[scheme["below_covenant"]].any():
        yield Message(
            "covenant_breach",
            Text(
                "DSCR is below the covenant of {:.2f} in {}. Its lowest is {:.3f}.",
                "DSCR ниже ковенанта {:.2f}: {}. Минимум равен {:.3f}.",
            ).format(
                values.number(inputs.covenant),
                covenant.quarters_in_breach(values, scheme),
                values.number(scheme["min_dscr"]),
            ),
            key=inputs.covenant.key,
        )


def above_leverage(scheme: Scheme, values: Evaluation) -> Iterator[Message]:
    limit = values.number(inputs.max_leverage)
    if not np.isnan(limit) and (years := years_where(values, values[scheme["above_leverage"]] > 0)):
        yield Message(
            "leverage_breach",
            Text(
                "Net debt is over {:g} times EBITDA, the bank's limit, at the end of {}.",
                "Чистый долг выше предела банка, {:g} EBITDA, на конец года: {}.",
            ).format(limit, years),
            key=inputs.max_leverage.key,
        )


def about_scheme(project: Project, scheme: Scheme, values: Evaluation) -> Iterator[Message]:
    if not is_running(project):  # whose whole-life IRR rests on modelled history
        yield from _about_irr(values, scheme, "", Text("IRR", "ВНД"))
    if project.settings.debt:
        yield from _about_debt(project, scheme, values)


def _about_irr(values: Evaluation, scheme: Scheme, prefix: str, name: Text) -> Iterator[Message]:
    flows, rate, npv = (scheme[prefix + line] for line in ("cash_flow", "irr", "npv"))
    shown, row = values.number(rate), values[flows]
    is_plain = np.count_nonzero(np.diff(np.sign(row[row != 0]))) == 1 and not np.isnan(shown)
    others = [] if is_plain else [root for root in roots(row) if not abs(root - shown) < 1e-6]
    listed = join("; ", (number(root, "z.2%") for root in others))
    if np.isnan(shown):
        side = Text("above", "выше") if values.number(npv) >= 0 else Text("below", "ниже")
        message = Text(
            "There is no {}: no rate {} the discount rate brings the NPV to zero.",
            "{} не существует: ни одна ставка {} ставки дисконтирования не обращает ЧДД в нуль.",
        )
        elsewhere = Text(
            " A root on the other side would mislead: {}.",
            " Корень с другой стороны ввёл бы в заблуждение: {}.",
        )
        finding = message.format(name, side) + (elsewhere.format(listed) if others else "")
        yield Message(f"no_{prefix}irr", finding)
    elif others:
        yield Message(
            f"several_{prefix}irrs",
            Text(
                "The {} has several roots. {:z.2%} agrees with the sign of the NPV, and is shown; the others: {}.",
                "{} имеет несколько корней. Показан {:z.2%}, согласный со знаком ЧДД; остальные: {}.",
            ).format(name, shown, listed),
        )


def _about_debt(project: Project, scheme: Scheme, values: Evaluation) -> Iterator[Message]:
    share = values.number(scheme["loan"]) / values.number(operations.total_capex)
    if share >= values.number(constants.full_loan):
        yield Message(
            "full_loan",
            Text(
                "The loan is {:.0%} of CAPEX: the owners put in nothing or next to nothing, so their return means "
                "little.",
                "Кредит равен {:.0%} капитальных затрат: собственники почти ничего не вкладывают, и их доходность "
                "мало о чём говорит.",
            ).format(share),
            Text("Limit it with debt.share.", "Ограничьте его через debt.share."),
            key="debt.share",
        )
    if values.number(loan_terms.has_history) and not is_running(project):
        yield from _about_irr(values, scheme, "equity_", Text("equity IRR", "ВНД на собственный капитал"))
    is_negative = values[scheme["cover_to_maturity"]] < 0
    if years := years_ahead(values, is_negative, loan_terms.in_repayment):
        yield Message(
            "negative_cover",
            Text(
                "Cover is negative in {}: there is no cash for the loan.",
                "Покрытие отрицательно ({}): денег на обслуживание долга нет.",
            ).format(years),
        )
    if years := years_ahead(values, ~is_negative, scheme["cover_short"]):
        yield Message(
            "cover_short",
            Text(
                "Cash does not cover debt service in {}: DSCR is below 1.",
                "Поток не покрывает обслуживание долга ({}): DSCR ниже 1.",
            ).format(years),
        )
    yield from _about_the_schedule(project, scheme, values)
    # With no covenant of its own, a test of a whole year says only what the warnings above have said.
    if any(
        map(project.settings.states, (inputs.covenant.key, inputs.tests_per_year.key, inputs.test_months.key))
    ):
        yield from below_covenant(scheme, values)
    yield from above_leverage(scheme, values)
    if years := years_ahead(values, values[scheme["debt_repayment"]] < -1):
        yield Message(
            "debt_grows",
            Text(
                "Payments fall short of the interest in {}, so the debt grows.",
                "Платежи меньше процентов ({}), поэтому долг растёт.",
            ).format(years),
        )
