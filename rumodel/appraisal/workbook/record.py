"""A project as its workbook carries it, so that it can be read back without its files."""

from __future__ import annotations

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from rumodel.appraisal.figures import Appraisal
from rumodel.core.provenance import SourceFile
from rumodel.market import Market
from rumodel.model import given
from rumodel.model.evaluate import setting
from rumodel.project.file import ProjectFile
from rumodel.project.project import Project
from rumodel.project.rules import RuleBook
from rumodel.sheets.record import trusting_record, without_folders


def project_record(appraisal: Appraisal) -> dict[str, Any]:
    project = appraisal.project
    settings = without_folders(project.settings.document())
    settled = [line for line in (given.average_bid, given.feed_in_premium) if setting(project, line) is None]
    for line in settled:
        section, key = line.key.split(".")
        settings[section][key] = appraisal.values.number(line)
    return {
        "settings": settings,
        "settled": sorted({*project.settled, *(line.key for line in settled)}),
        "rules": project.rule_book.model_dump(mode="json", exclude_defaults=True),
        "rules_file": project.rules_file and project.rules_file.model_dump(mode="json"),
        "market": project.market.model_dump(mode="json"),
        "reference": project.reference,
    }


def recorded_project(content: Mapping[str, Any], path: Path) -> Project:
    with trusting_record(path):
        return Project(
            settings=ProjectFile.model_validate(content["settings"]),
            rule_book=RuleBook.model_validate(content["rules"]),
            origin=str(path),
            folder=path.parent,
            path=path,
            reference=content["reference"],
            rules_file=content["rules_file"] and SourceFile.model_validate(content["rules_file"]),
            market=Market.model_validate(content["market"]),
            settled=frozenset(content.get("settled", ())),
        )
