"""The [risk] section of a project file."""

from rumodel.inputs.fields import Section


class RiskSection(Section):
    pass
