import json
import pickle
import shlex

import pytest

from rumodel.core.errors import InputError, naming, options_under
from rumodel.core.language import Text
from rumodel.core.messages import Message, Option, in_terminal

NO_UNIT = Message(
    "unit_unknown",
    Text("the unit is not stated", "единица не указана"),
    Text("Give {}", "Укажите {}"),
    [Option("unit", "rub/MWh")],
)


@pytest.mark.parametrize(
    ("message", "for_python", "for_terminal"),
    [
        (NO_UNIT, "unit='rub/MWh'", "--unit rub/MWh"),
        (
            NO_UNIT.under("market.price", "--prices-"),
            'market.price.unit = "rub/MWh"',
            "--prices-unit rub/MWh",
        ),
        (NO_UNIT.under("market.price"), 'market.price.unit = "rub/MWh"', "--set market.price.unit=rub/MWh"),
    ],
)
def test_each_interface_is_offered_its_own_spelling(message, for_python, for_terminal):
    assert message == f"the unit is not stated. Give {for_python}"
    assert in_terminal(message).ru == f"единица не указана. Укажите {for_terminal}"


@pytest.mark.parametrize("value", ["Price, rub", 'the "Sun"', "$HOME", "it's `x`", "Цена; руб."])
def test_an_offered_option_can_be_pasted_into_a_shell(value):
    assert shlex.split(Option("column", value).in_terminal()) == ["--column", value]


def test_a_refusal_keeps_every_question_as_data():
    with (
        pytest.raises(InputError) as refused,
        naming("a.toml"),
        options_under("market.price"),
        naming("p.csv"),
    ):
        raise InputError(NO_UNIT, "row 3 is broken")
    assert [(each.code, each.key, each.place, each.severity) for each in refused.value.messages] == [
        ("unit_unknown", "market.price", ("a.toml", "p.csv"), "error"),
        ("bad_input", "market.price", ("a.toml", "p.csv"), "error"),
    ]
    assert pickle.loads(pickle.dumps(refused.value)).messages[0].options[0].key == "market.price.unit"


def test_a_message_is_whole_after_it_is_stored():
    stored = Message.from_record(json.loads(json.dumps(NO_UNIT.at("p.csv").to_record())))
    assert (stored.code, stored.options, stored.ru) == (NO_UNIT.code, NO_UNIT.options, "p.csv: " + NO_UNIT.ru)
