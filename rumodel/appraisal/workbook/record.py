"""A project as its workbook carries it, so that it can be read back without its files."""

from __future__ import annotations

from dataclasses import replace
from itertools import chain
from pathlib import Path
from typing import Any

from rumodel.appraisal.appraisal import Appraisal
from rumodel.core.fields import Range, Section
from rumodel.core.messages import Message, is_private
from rumodel.core.provenance import SourceFile
from rumodel.market import Market
from rumodel.market.metering import Metering
from rumodel.model import inputs
from rumodel.model.evaluate import derived_inputs, setting
from rumodel.project import upgrade
from rumodel.project.documents import Documents
from rumodel.project.project import HeldLoan, Project
from rumodel.project.read_before import ReadBefore
from rumodel.project.rules import RuleBook
from rumodel.sheets.record import WorkbookRecord, refusing_damaged_record, without_folders


def project_record(appraisal: Appraisal) -> dict[str, Any]:
    project = appraisal.project
    settings = upgrade.in_newest_format(project.settings)
    pasted = []
    if inputs.feed_in_premium in derived_inputs(project) and setting(project, inputs.feed_in_premium) is None:
        settings.setdefault("finance", {})[inputs.feed_in_premium.short_key] = appraisal.feed_in_premium
        pasted.append(inputs.feed_in_premium.key)
    return {
        **without_folders({"settings": settings, "read_before": _read_by_cases(appraisal)}),
        "settled": sorted({*project.derived_keys, *pasted}),
        "rules": project.rule_book.model_dump(mode="json", exclude_defaults=True),
        "rules_file": project.rules_file and project.rules_file.model_dump(mode="json"),
        "market": project.market.model_dump(mode="json"),
        "reference": project.reference,
        "metering": project.metering and project.metering.model_dump(mode="json"),
        "documents": project.documents.to_record(project.settings),
        "held": project.held,
        "held_net_debt": project.held_net_debt,
        "scenario": project.scenario,
        "left_out": pasted,
        "notes": [message.to_record() for message in project.notes if not is_private(message)],
        "warnings": [message.to_record() for message in project.warnings],
        "room": project.spare_years,
    }


def _read_by_cases(appraisal: Appraisal) -> dict[str, Any]:
    """A DataFrame may hold much else, so it is only named, as a file is. What was read from it is kept."""
    base, cases = appraisal.project, appraisal.cases
    markets: list[dict[str, Any]] = []
    outputs: list[dict[str, Any]] = []
    for own in (case.project for case in chain(cases.scenarios, *cases.cells)):
        if own.market.files and (own.market, own.needed_from) != (base.market, base.needed_from):
            about = {"needed_from": own.needed_from, "years": [own.timeline.start, own.timeline.stop]}
            read = {
                "section": _given(own.market_section),
                **about,
                "market": own.market.model_dump(mode="json"),
            }
            markets += [] if read in markets else [read]
        if (source := own.settings.project.generation) and own.metering and own.metering != base.metering:
            read = {"source": _given(source), "metering": own.metering.model_dump(mode="json")}
            outputs += [] if read in outputs else [read]
    return {"markets": markets, "outputs": outputs}


def _given(section: Section) -> dict[str, Any]:
    return section.model_dump(mode="json", exclude_unset=True, exclude_none=True, by_alias=True)


def recorded_project(record: WorkbookRecord, path: Path) -> Project:
    content = record.content
    with refusing_damaged_record(path):
        return Project(
            settings=upgrade.of_a_record(content["settings"]),
            rule_book=RuleBook.model_validate(content["rules"]),
            origin=str(path),
            folder=path.parent,
            path=path,
            reference=content["reference"],
            rules_file=content["rules_file"] and SourceFile.model_validate(content["rules_file"]),
            market=Market.model_validate(content["market"]),
            derived_keys=frozenset(content["settled"]),
            metering=content["metering"] and Metering.model_validate(content["metering"]),
            read_before=ReadBefore.model_validate(content["read_before"]),
            documents=Documents.model_validate(content["documents"]),
            held={
                scheme: HeldLoan(float(amount), {int(year): float(repaid) for year, repaid in years.items()})
                for scheme, (amount, years) in content["held"].items()
            },
            held_net_debt={scheme: float(amount) for scheme, amount in content["held_net_debt"].items()},
            scenario=content["scenario"] and str(content["scenario"]),
            spare_years=int(Range(0, 100, whole=True).parse(content["room"])),
        )


def project_as_loaded(record: WorkbookRecord, path: Path) -> Project:
    """The project just as it was when its workbook was written, so that it gives the same workbook again."""
    content = record.content
    with refusing_damaged_record(path):
        left_out = set(content["left_out"])
        settings = dict(content["settings"])
        for section, _, name in (key.partition(".") for key in left_out):
            settings[section] = {key: value for key, value in settings[section].items() if key != name}
        project = recorded_project(replace(record, content=content | {"settings": settings}), path)
        return replace(
            project,
            derived_keys=project.derived_keys - left_out,
            notes=tuple(map(Message.from_record, content["notes"])),
            warnings=tuple(map(Message.from_record, content["warnings"])),
        )
