import pytest

import rumodel


@pytest.fixture(scope="session")
def wind():
    return rumodel.run(rumodel.load("wind"))


@pytest.fixture
def check(wind, tmp_path):
    """Audits the wind project against a statement given as text."""

    def audit(text, encoding="utf-8", **options):
        path = tmp_path / "statement.csv"
        path.write_text(text, encoding=encoding)
        return rumodel.audit(wind, path, **options)

    return audit
