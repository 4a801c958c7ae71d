import pytest

from rumodel import read_series


@pytest.fixture
def read(tmp_path):
    """Reads text, or lines of text, as a series file."""

    def read(content, kind="price", **options):
        path = tmp_path / "series.csv"
        path.write_text(content if isinstance(content, str) else "\n".join(content), encoding="utf-8")
        return read_series(path, kind, **options)

    return read
