"""One reader of units serves series, metered output, statements and portfolios."""

import pytest

from rumodel.auditing.statement.lines import conversion
from rumodel.auditing.statement.vocabulary import unit_ending
from rumodel.core import units
from rumodel.readers.units import measure_in, parse_measure, words
from rumodel.studies.portfolio.inputs.headings import is_unit, unit_factor

# Every spelling that a release has read in any kind of file, by what it measures and its size.
SPELLINGS = {
    ("energy", 1e-3): "Wh|Вт·ч",
    (
        "energy",
        1,
    ): "kWh|K Wh|kW h|kW·h|kW*h|kW-h|kW/h|kW.h|kW×h|kWhr|кВтч|кВт∙ч|кВт⋅ч|кВт/ч|квт час|кВт-часов",
    ("energy", 1e3): "MWh|МВт*ч|тыс. кВт·ч|тыс.кВтч|thousand kWh|1000 kWh|1000кВтч|тысяч кВт ч",
    ("energy", 1e6): "GWh|ГВт·ч|млн кВт·ч|млн.кВтч|million kWh|mln kWh|тыс. МВт·ч|thousand MWh",
    ("power", 1e-3): "W|Вт",
    ("power", 1): "kW|kWp|кВт",
    ("power", 1e3): "MW|MWp|МВт|тыс. кВт",
    ("power", 1e6): "GW|ГВт",
    ("money", 0.01): "коп.|копеек|kop|kopecks",
    ("money", 1): "rub|RUR|rubles|rouble|руб.|рублей|₽|руб. без НДС|rub net of VAT",
    ("money", 1e3): "krub|k RUB|kRUR|труб|тrub|тыс. руб.|th rub|ths rub|thousands of rubles|руб., тыс.",
    ("money", 1e6): "mrub|m rub|RUB mn|mln rub|млн руб.|миллионов рублей|in millions of rubles",
    ("money", 1e9): "bn rub|billion rub|млрд руб.|миллиардов рублей",
    ("energy money", 1): "rub/kWh|руб./кВт·ч|руб. за кВтч|тыс. руб./МВт·ч|тыс.руб/тыс.кВтч",
    ("energy money", 1e-3): "rub/MWh|rub_per_mwh|руб./тыс. кВт·ч|руб/1000 кВтч",
    ("energy money", 0.01): "коп./кВт·ч",
    ("money power", 1e3): "thousand rub/kW|RUB mln/MW|млн руб. на МВт",
}
CASES = [(text, kinds, size) for (kinds, size), texts in SPELLINGS.items() for text in texts.split("|")]
UNITS = {"energy": units.KWH, "power": units.KW, "money": units.RUB, "energy money": units.RUB_PER_KWH}
KEYS = {
    "power": ("project.capacity_mw", 1000),
    "money": ("debt.amount_rub", 1),
    "energy money": ("market.electricity_price", 1),
    "money power": ("project.capex_rub_per_kw", 1),
}


@pytest.mark.parametrize(("text", "kinds", "size"), CASES)
def test_a_spelling_means_the_same_to_every_reader(text, kinds, size):
    for measure in (parse_measure(text), measure_in(f"North farm 90 MW, 2024 ({text})")):
        assert measure.kinds == set(kinds.split())
        assert measure.size == pytest.approx(size)
    assert conversion(parse_measure(text), UNITS.get(kinds, units.RUB_PER_KW)) == pytest.approx(size)
    if kinds in KEYS:
        key, own_size = KEYS[kinds]
        assert unit_factor(key, words(text)) == pytest.approx(size / own_size)


@pytest.mark.parametrize(
    ("mark", "texts"),
    [
        ("percent", "%|percent|per cent|pct|проц.|процентов"),
        ("bp", "bp|bps|basis points|б.п."),
        ("fraction", "fraction|decimal|share|доля|доли|о.е."),
        ("month", "month|months|monthly|mo|mth|в мес.|месяцев"),
        ("year", "year|years|yr|yrs|per annum|г.|год|года|лет"),
        ("vat", "с НДС|с учётом НДС|в т.ч. НДС|включая НДС|incl. VAT|gross of VAT"),
        ("net", "без НДС|не включая НДС|excl. VAT|ex VAT|before VAT|net"),
        ("foreign", "$|€|USD|EUR|CNY|долл.|евро"),
        ("label", "days|дней|date|factor|ratio|index|number|1 = yes|1 = да|коэф.|отношение|число|ед.|x"),
    ],
)
def test_marks(mark, texts):
    assert {parse_measure(text).marks for text in texts.split("|")} == {frozenset([mark])}


def test_short_words_count_only_in_a_bare_unit():
    assert [parse_measure(text).size for text in ("р.", "RUB '000s", "k", "m")] == [1, 1e3, 1e3, 1e6]
    assert measure_in("Turbine M, kWh").size == 1


@pytest.mark.parametrize("text", ["Irradiance, W/m2", "Инсоляция, Вт/м²", "Output w/o losses", "Farm 90 MW"])
def test_what_only_looks_like_a_unit(text):
    assert not measure_in(text).kinds


def test_words_that_are_run_together():
    assert measure_in("EnergyMWh").energy == measure_in("PriceRubMWh").energy == 1000


def test_units_that_do_not_fit_are_not_converted():
    assert parse_measure("MW kW") is None
    assert conversion(parse_measure("million USD"), units.RUB) is None
    assert unit_factor("project.capex_rub_per_kw", words("rub/kW incl. VAT")) is None
    assert not is_unit(words("index"))


def test_the_year_of_a_date_is_not_part_of_the_unit():
    assert unit_ending("Цена на 2024 г., руб./кВт") == "руб квт"
