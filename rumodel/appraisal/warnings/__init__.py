"""What a reader of a result must be told. An assumption that moves the answer names the key that settles it."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Sequence

from rumodel.appraisal.warnings.actuals import (
    about_net_debt,
    about_stated_prices,
    about_stated_revenue,
    about_the_accounts,
    follows_stated_prices,
)
from rumodel.appraisal.warnings.adjustments import (
    about_the_adjustments,
    adjusted_lines,
    adjustment_notes,
    broken_identity,
)
from rumodel.appraisal.warnings.coherence import incoherence
from rumodel.appraisal.warnings.financing import (
    about_scheme,
    about_the_loan,
    floats_over_key_rate,
    skipped_tests,
)
from rumodel.appraisal.warnings.plant import about_the_plant, about_the_stresses
from rumodel.appraisal.warnings.price import about_the_contract, about_the_price, is_limit_in_doubt, no_limit
from rumodel.core.language import Text, number
from rumodel.core.messages import Message
from rumodel.formula import Evaluation, Model
from rumodel.model import constants, rules, single_rate
from rumodel.model.evaluate import shown_schemes
from rumodel.model.scheme import SCHEMES, Scheme
from rumodel.project.facts import indicative_notice
from rumodel.project.project import Project, RuleOverride


def find_warnings(project: Project, values: Evaluation, schemes: Sequence[Scheme] = SCHEMES) -> list[Message]:
    found = [
        *indicative_notice(project),
        *project.warnings,
        *project.documents.warnings,
        *project.market.warnings,
        *(project.metered.warnings() if project.metered else ()),
        *override_notes(project.rule_overrides),
        *adjusted_lines(project),
    ]
    about_the_edition = about_the_contract if project.settings.contract else about_the_price
    for finder in (
        about_the_plant,
        about_the_loan,
        about_the_stresses,
        about_the_adjustments,
        incoherence,
        about_the_edition,
        about_stated_prices,
        about_the_accounts,
        about_stated_revenue,
        about_net_debt,
    ):
        found += finder(project, values)
    shown = [scheme for scheme in shown_schemes(project) if scheme in schemes]
    about = {scheme: list(about_scheme(project, scheme, values)) for scheme in shown}
    shared = [text for text in about[shown[0]] if all(text in own for own in about.values())] if shown else []
    found += shared
    for scheme, own in about.items():
        found += [text.at(scheme.label) for text in own if text not in shared]
    return found


def failed_checks(model: Model, values: Evaluation) -> list[Message]:
    """The identities of the Checks sheet that do not hold."""
    tolerance = values.number(constants.check_tolerance)
    finding = Text(
        "A check of the model fails, so do not rely on these figures: {} (off by {}).",
        "Не пройдена проверка модели, поэтому на эти цифры полагаться нельзя: {} (расхождение {}).",
    )
    remedy = Text("See {}.", "См. {}.")
    errors = {line: values.number(line) for line in model if line.name.startswith("check.")}
    failed = {line: error for line, error in errors.items() if not abs(error) <= tolerance}
    adjusting = {line.name: math.nan for line in model.inputs if line.section == "adjustments"}
    unadjusted = values.changed(adjusting) if failed and adjusting else values
    return [
        broken_identity(line)
        if abs(unadjusted.number(line)) <= tolerance
        else Message(
            "check_fails", finding.format(line.label, number(error, ".2g")), remedy.format(line.name)
        )
        for line, error in failed.items()
    ]


def find_notes(project: Project, values: Evaluation) -> Iterator[Message]:
    plant, limit = project.settings.project, project.rule(rules.capex_limit.name)
    for source in project.documents.sources:
        yield from (note for note in source.notes if note.severity != "warning")
    yield from skipped_tests(project, values)
    if project.metered:
        yield from project.metered.notes()
    yield from adjustment_notes(project)
    if project.held:
        yield Message(
            "loan_held",
            Text(
                "The loan and its repayments are held as in the base case, whatever the other inputs are.",
                "Кредит и его погашение взяты из базового варианта и от остальных данных не зависят.",
            ),
            severity="note",
        )
    if project.held_net_debt:
        yield Message(
            "net_debt_held",
            Text(
                "Net debt at the date is the base case's.",
                "Чистый долг на дату оценки взят из базового варианта.",
            ),
            severity="note",
        )
    if floats_over_key_rate(project):
        yield from project.market.paths["key_rate"].notes_if_used
    rests_on_the_bid = not (project.settings.contract or follows_stated_prices(project, values))
    if not is_limit_in_doubt(project) and limit is None and rests_on_the_bid:
        yield no_limit(plant.commissioning_year, "note")


def overridden(rule: RuleOverride) -> Message:
    key, none = f"rules.{rule.key}", Text("none", "нет")
    finding = Text(
        "the rule is overridden with {} (on record: {}).", "норматив заменён на {} (в правилах: {})."
    )
    on_record = none if rule.on_record is None else number(rule.on_record, ",.10g")
    return Message(
        "rule_overridden", finding.format(number(rule.value, ",.10g"), on_record), key=key, place=key
    )


def override_notes(overrides: Iterable[RuleOverride]) -> list[Message]:
    return [overridden(rule) for rule in overrides]


def standing_warnings(project: Project) -> list[Message]:
    """What any report on a project repeats, even one about a single figure."""
    caveats = [single_rate.CAVEAT] if project.settings.contract else []
    return [
        *indicative_notice(project),
        *project.warnings,
        *project.documents.warnings,
        *override_notes(project.rule_overrides),
        *adjusted_lines(project),
        *caveats,
    ]
