"""The keys of a project file that give what an edited workbook gives."""

from __future__ import annotations

import math
from collections.abc import Collection, Mapping, Sequence
from itertools import dropwhile
from typing import Any

from rumodel.appraisal.readback.edits import Written
from rumodel.appraisal.workbook.defaults import TYPED
from rumodel.appraisal.workbook.editable import METERED
from rumodel.core.units import date_of
from rumodel.formula import Evaluation, Input, Line, is_given
from rumodel.model import accounts, inputs, loan_terms, operations, quarters, rules, timing
from rumodel.project.file import ProjectFile
from rumodel.project.project import Project
from rumodel.project.rules import CAPEX
from rumodel.project.sections.repayments import last_day

# An input is stated again with what gives it its default, since an older workbook has that default pasted.
_FOLLOWERS = {
    rules.opex_norm.key: inputs.opex.usual.key,
    inputs.opex_price_year.key: inputs.opex.usual.key,
    rules.normative_capacity_factor.key: inputs.capacity_factor.usual.key,
    inputs.planned_capacity_factor.key: inputs.capacity_factor.usual.key,
}
# What decides whether an optional section is there.
_IS_THERE = {"debt": loan_terms.has_loan, "valuation": timing.has_date, "accounts": accounts.has_accounts}


def setting_changes(
    project: Project, written: Written, edited: Collection[Line], values: Evaluation
) -> dict[str, Any]:
    """`values` has the workbook's present inputs."""
    cells = [line for line in written.model.inputs if line in written.limits]
    named = {line.key for line in cells if line in edited}
    named |= {_FOLLOWERS[key] for key in named & _FOLLOWERS.keys()}
    named.add(inputs.discount_rate.key)  # so that newly typed parts of WACC do not displace it
    sections = {key.partition(".")[0] for key in named}
    whole = sections & {*_IS_THERE, "actuals"}  # a section that may be new is given whole
    changes: dict[str, Any] = {}
    for key in sorted(named | {line.key for line in cells if line.section in whole}):
        own = [line for line in cells if line.key == key]
        is_series = own[0].section == "market" and own[0].yearly
        if own[0].section in ProjectFile.model_fields and not is_series and own[0] not in METERED:
            changes[key] = setting_from(own, values, written)
    if isinstance(
        changes.get(inputs.opex.usual.key), dict
    ):  # its other years keep the norm, if none is typed
        changes[inputs.opex.usual.key] = setting_from(inputs.opex, values, written)
    if changes.get(rules.capex_limit.key, 0) is None and not project.settings.states(rules.capex_limit.key):
        changes[rules.capex_limit.key] = CAPEX.high  # a pasted limit that is cleared binds no bid
    usual, by_year = inputs.capacity_factor
    if changes.get(usual.key) and math.isnan(values.number(usual)):  # the other years keep their default
        years = filter(None, written.years_of(by_year))
        changes[usual.key] = {year: values.number(operations.base_capacity_factor, year) for year in years}
    if "debt" in sections:
        changes |= _loan(changes, values)
    for section, is_there in _IS_THERE.items():
        if section in sections and not values.number(is_there):
            changes = {key: value for key, value in changes.items() if not key.startswith(f"{section}.")}
            changes[section] = None
    return changes


def setting_from(lines: Sequence[Input], values: Evaluation, written: Written) -> Any:
    """One key from its single value, its row of years, or both."""
    if lines[0].key in inputs.QUARTERLY and len(lines) > 1:
        return _quarterly_setting(lines, values, written)
    if lines[0].key == inputs.capex_share.key and len(lines) > 1:
        return _capex_schedule(lines, values, written)
    usual = next((values.number(line) for line in lines if not line.yearly), math.nan)
    row = next((line for line in lines if line.yearly), None)
    table = (
        {year: values.number(row, year) for year in written.years_of(row) if year} if row is not None else {}
    )
    filled = {year: value for year, value in table.items() if not math.isnan(value)}
    if math.isnan(usual):
        return filled or None
    if not filled:
        declared = lines[0].declaration
        return (
            declared.from_cell(usual) if declared else str(date_of(usual)) if lines[0].unit.is_date else usual
        )
    return {year: filled.get(year, usual) for year in table if year <= max(filled) + 1}


def _capex_schedule(lines: Sequence[Input], values: Evaluation, written: Written) -> Any:
    """The table by year if it is filled in, and else the list of shares that ends before commissioning."""
    shares = [values.number(line) for line in reversed(lines) if not line.yearly]
    listed = [0.0 if math.isnan(share) else share for share in dropwhile(math.isnan, shares)]
    return setting_from([TYPED[inputs.capex_share]], values, written) or listed or None


def _quarterly_setting(lines: Sequence[Input], values: Evaluation, written: Written) -> Any:
    """The seasons, or the bank's schedule: its dated payments if it has any, and else its row of years."""
    if lines[0] in inputs.seasons:
        is_typed = any(not math.isnan(values.number(line)) for line in lines)
        return [values.number(season) for season in quarters.SEASONS] if is_typed else None
    payments = {
        str(last_day((year, number))): values.number(line, year)
        for number, line in enumerate(inputs.dated_payments, 1)
        for year in values.years
        if values.number(line, year) > 0
    }
    return payments or setting_from([inputs.bank_schedule], values, written)


def _loan(changes: Mapping[str, Any], values: Evaluation) -> dict[str, Any]:
    """Of two cells that the file would not take together, the one that the formulas use."""
    found: dict[str, Any] = (
        {inputs.debt_share.key: None} if changes[inputs.debt_amount.key] is not None else {}
    )
    if changes[inputs.debt_last_year.key] is not None:
        found[inputs.debt_tenor.key] = None
    if values.number(loan_terms.is_dated):
        found |= {inputs.debt_tenor.key: None, inputs.debt_last_year.key: None}
    if changes[inputs.debt_rate.usual.key] is not None:
        found[inputs.debt_margin.key] = None
        if not values.number(is_given(inputs.debt_rate.usual)):  # a floating rate with some years fixed
            years = [year for year in values.years if values.number(loan_terms.in_loan, year)]
            found[inputs.debt_rate.usual.key] = {
                year: values.number(loan_terms.interest_rate, year) for year in years
            } or None
    return found
