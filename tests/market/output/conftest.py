import pytest

from rumodel.market.reading import read_series


@pytest.fixture
def read(tmp_path):
    """Reads lines of text, or a DataFrame saved as CSV, as the output of a 10 MW plant."""

    def read(table, capacity_mw=10, **options):
        text = table if isinstance(table, str) else table.to_csv(index=False, sep=";")
        (tmp_path / "output.csv").write_text(text, encoding="utf-8")
        return read_series(tmp_path / "output.csv", "output", capacity_mw=capacity_mw, **options)

    return read
