from contextlib import chdir

import pytest

from rumodel.cli.app import main
from tests.support.packages import COMMANDS, FARM, Package


@pytest.fixture(scope="session")
def written(tmp_path_factory):
    folder = tmp_path_factory.mktemp("kinds")

    def run(*words):
        with chdir(folder), pytest.raises(SystemExit):
            main(words)

    def workbook(kind):
        if not (folder / f"{kind}.xlsx").exists():
            run(*(word.format(FARM) for word in COMMANDS[kind].split()), "-o", f"{kind}.xlsx")
        return folder / f"{kind}.xlsx"

    run("init", "-t", "auction", "-t", "portfolio", "-t", "conventional", "-t", "operating")
    return workbook


@pytest.fixture
def farm(written):
    return Package(written("farm"))
