"""Where a rule value comes from, in words."""

from __future__ import annotations

from rumodel.inputs.project import Project
from rumodel.language import Text, join, number


def cite_rule(project: Project, key: str) -> Text:
    found = project.rule_entry(key)
    cited = Text("Not on record for this year.", "Для этого года данных нет.")
    if found:
        rule = found[0]
        parts = (rule.act, rule.reference, rule.dated.isoformat())
        cited = join("; ", filter(None, parts)) + "."
    if getattr(project.settings.rules, key) is None:
        return cited
    overridden = Text("OVERRIDDEN in the project. ", "ИЗМЕНЕНО в проекте. ")
    return (
        overridden
        + (Text("On record: {}. ", "В правилах: {}. ").format(number(found[1])) if found else "")
        + cited
    )
