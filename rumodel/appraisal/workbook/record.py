"""A project as its workbook carries it, so that it can be read back without its files."""

from __future__ import annotations

from dataclasses import replace
from pathlib import Path
from typing import Any

from rumodel.appraisal.appraisal import Appraisal
from rumodel.core.fields import Range
from rumodel.core.messages import Message
from rumodel.core.provenance import SourceFile
from rumodel.market import Market
from rumodel.market.metering import Metering
from rumodel.model import given
from rumodel.model.evaluate import derived_inputs, setting
from rumodel.project import upgrade
from rumodel.project.project import HeldLoan, Project
from rumodel.project.rules import RuleBook
from rumodel.sheets.record import WorkbookRecord, refusing_damaged_record, without_folders
from rumodel.tables import MemoryTable
from rumodel.tables.in_settings import saved_tables, with_tables


def project_record(appraisal: Appraisal) -> dict[str, Any]:
    project = appraisal.project
    settings = without_folders(upgrade.in_newest_format(project.settings))
    pasted = []
    if given.feed_in_premium in derived_inputs(project) and setting(project, given.feed_in_premium) is None:
        settings.setdefault("finance", {})[given.feed_in_premium.short_key] = appraisal.feed_in_premium
        pasted.append(given.feed_in_premium.key)
    return {
        "settings": settings,
        "settled": sorted({*project.derived_keys, *pasted}),
        "rules": project.rule_book.model_dump(mode="json", exclude_defaults=True),
        "rules_file": project.rules_file and project.rules_file.model_dump(mode="json"),
        "market": project.market.model_dump(mode="json"),
        "reference": project.reference,
        "metering": project.metering and project.metering.model_dump(mode="json"),
        "held": project.held,
        "held_net_debt": project.held_net_debt,
        "scenario": project.scenario,
        "left_out": pasted,
        "notes": [message.to_record() for message in project.notes],
        "warnings": [message.to_record() for message in project.warnings],
        "room": project.spare_years,
        "tables": saved_tables(project.settings),
    }


def recorded_project(record: WorkbookRecord, path: Path) -> Project:
    content = record.content
    with refusing_damaged_record(path):
        tables = [MemoryTable(form, cells) for form, cells in content.get("tables", ())]
        return Project(
            settings=upgrade.of_a_record(with_tables(content["settings"], tables)),
            rule_book=RuleBook.model_validate(content["rules"]),
            origin=str(path),
            folder=path.parent,
            path=path,
            reference=content["reference"],
            rules_file=content["rules_file"] and SourceFile.model_validate(content["rules_file"]),
            market=Market.model_validate(content["market"]),
            derived_keys=frozenset(content["settled"]),
            metering=content["metering"] and Metering.model_validate(content["metering"]),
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
