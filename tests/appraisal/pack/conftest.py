from functools import cache

import pytest

from rumodel.appraisal.workbook import build_workbook
from rumodel.core.resources import TEMPLATES
from tests.support.plants import CASES, run

PROJECTS = {
    "today": CASES / "plant-today.toml",
    "operating": TEMPLATES / "operating.toml",
    "bid": TEMPLATES / "bid.toml",
    "wind": "wind",
    "farm": CASES / "farm.toml",
    "crowded": CASES / "projects" / "crowded.toml",
}


@pytest.fixture(scope="session")
def built():
    """A project's result and the layout of its workbook, by the project's short name and the language."""

    @cache
    def build(name, lang="en"):
        result = run(PROJECTS[name])
        return result, build_workbook(result, lang)

    return build
