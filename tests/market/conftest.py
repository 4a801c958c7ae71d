import pytest

from rumodel import InputError
from rumodel.core.settings import validated
from rumodel.market import MarketSection, resolve_market

TYPED = {"electricity_price": 1.5, "inflation": "4%", "base_rate": 0.08}
NEEDED_FROM = {"electricity_price": 2017, "regulator_price": 2017, "price_index": 2017, "base_rate": 2016}


@pytest.fixture
def resolve(tmp_path):
    """The market of a plant commissioned in 2017. Inputs that a test leaves out are plain numbers."""

    def resolve(files=None, **given):
        for name, lines in (files or {}).items():
            (tmp_path / name).write_text("\n".join(lines), encoding="utf-8")
        section = validated(MarketSection, TYPED | given, "project.toml")
        assert MarketSection.model_validate(section.model_dump(mode="json")) == section
        return resolve_market(
            section, years=range(2012, 2037), needed_from=NEEDED_FROM, folder=tmp_path, origin="project.toml"
        )

    return resolve


@pytest.fixture
def refused():
    """The messages with which a call is refused."""

    def refused(call, *arguments, **options):
        with pytest.raises(InputError) as refusal:
            call(*arguments, **options)
        return refusal.value.messages

    return refused
