"""Every option and value that a reader's message offers works when it is pasted into the same command."""

import re
from pathlib import Path
from typing import NamedTuple

import pandas as pd
import pytest
import typer

from rumodel.cli.app import app
from tests.support.plants import FARM

COMMANDS = typer.main.get_command(app).commands
FLAGS = ("as-is", "skip-unknown")


class Case(NamedTuple):
    option: str
    table: str | list[str]  # a list holds the sheets A and B
    fitting: str = ".+"  # where a message lists all that an option takes, those that suit this file


def yearly(headings, *values):
    return "\n".join(
        [f"year;{headings}", *(f"{year};{';'.join(map(str, values))}" for year in range(2021, 2025))]
    )


def monthly(heading, value, date="01/{:02}/2022"):
    return "\n".join([f"date;{heading}", *(f"{date.format(month)};{value}" for month in range(1, 13))])


def open_in_every_kind(heading, value):
    both = f"{heading} north;{heading} south"
    scenarios = f"{heading}, base case;{heading}, downside"
    return [
        Case("column", yearly(both, value, value)),
        Case("column=nonsense", yearly(heading, value)),
        Case("sheet", [yearly(heading, value), yearly(heading, value)]),
        Case("sheet=nonsense", [yearly(heading, value), yearly(heading, value)]),
        Case("scenario", yearly(scenarios, value, value)),
        Case("date-format", monthly(heading, value), "dmy"),
    ]


KINDS = {
    ("price", "prices"): [
        *open_in_every_kind("Price, rub/MWh", 1500),
        Case("zone", yearly("Price zone 1, rub/MWh;Price zone 2, rub/MWh", 1500, 1100)),
        Case("unit", yearly("Price", 150)),
        Case("unit", yearly("Price, rub/kWh", 1500)),
        Case("as-is", yearly("Price incl. VAT, rub/MWh", 1500)),
        Case("unit=nonsense", yearly("Price", 1500), "rub/MWh"),
    ],
    ("base-rate", "base-rate"): [
        *open_in_every_kind("Yield, %", 9),
        Case("unit", yearly("Yield", 0.5)),
        Case("unit=nonsense", yearly("Yield", 9), "percent"),
    ],
    ("key-rate", "key-rate"): open_in_every_kind("Key rate, %", 9),
    ("inflation", "inflation"): [
        *open_in_every_kind("Inflation, % on the previous period", 2),
        Case("unit", yearly("Inflation", 0.5), "percent|fraction"),
    ],
    ("output", "generation"): [
        *(case for case in open_in_every_kind("Output, MWh", 20_000) if case.option != "scenario"),
        Case("column", yearly("North, GWh;South, GWh", 90, 90)),
        Case("column", yearly("Plan, GWh", 190)),
        Case("unit", yearly("Output", 190)),
        Case("unit", yearly("Output, kWh", 190_000)),
        Case("unit=nonsense", yearly("Output", 190)),
        Case("unit", "year;Reading, kW\n2022;900e6\n2023;1090e6\n2024;1290e6"),
    ],
}
PRICES = "Price, rub/MWh"
IN_MARKET_TABLE = [
    Case("column", yearly(f"{PRICES} north;{PRICES} south", 1500, 1400)),
    Case("unit", yearly("Price", 150)),
    Case("zone", yearly("Price zone 1, rub/MWh;Price zone 2, rub/MWh", 1500, 1100)),
]
MARKET_TABLE = [
    Case("date-format", monthly(PRICES, 1500), "dmy"),
    Case("sheet", [yearly(PRICES, 1500), yearly(PRICES, 1600)]),
    Case("scenario", yearly(f"{PRICES}, base case;{PRICES}, downside", 1500, 1400)),
]
ROWS = "name;technology;commissioning_year;capacity_mw;{}\nA;wind;2017;50;61200"
PORTFOLIO, BIDS = ROWS.format("capex_rub_per_kw"), ROWS.format("bid_capex_rub_per_kw")
STATEMENT = "line;year;value\ncapacity_factor;2024;20%"


def commands():
    """The command up to its file, the prefix of its reading options, and the case."""
    for (kind, flag), cases in KINDS.items():
        extra = ("--capacity-mw", "90") if kind == "output" else ("--forecast", "flat")
        for case in cases:
            yield ("run", FARM, f"--{flag}"), f"--{flag}-", case
            yield ("series", "--kind", kind, *extra), "--", case
    for case in MARKET_TABLE:
        yield ("run", FARM, "--market"), "--market-", case
    for case in IN_MARKET_TABLE:
        yield ("run", FARM, "--market"), "--prices-", case
    for command, table in (("portfolio",), PORTFOLIO), (("auction",), BIDS):
        yield command, "--", Case("sheet", [table, table])
        yield command, "--", Case("sheet=nonsense", [table, table])
    yield ("audit", FARM, "--against"), "--", Case("sheet", [STATEMENT, STATEMENT])
    yield (
        ("audit", FARM, "--against"),
        "--",
        Case("skip-unknown", STATEMENT + "\nnonsense;2024;1"),
    )


def saved(table):
    if isinstance(table, str):
        Path("file.csv").write_text(table, encoding="utf-8")
        return "file.csv"
    with pd.ExcelWriter("file.xlsx") as writer:
        for name, text in zip("AB", table, strict=True):
            rows = pd.DataFrame([line.split(";") for line in text.splitlines()])
            rows.to_excel(writer, sheet_name=name, index=False, header=False)
    return "file.xlsx"


def refusal(cli, command, language):
    """The message, once every option that it names is found in the command."""
    ended = cli(*command, "--json", "--lang", language)
    assert ended.code == 2, ended.out[:200]
    message = " ".join(ended.err.split())
    known = {name for option in COMMANDS[command[0]].params for name in option.opts}
    assert set(re.findall(r"(?<!\w)--[a-z][a-z-]+", message)) <= known, message
    return message


PASTED = list(commands())


@pytest.mark.sweep(keep=8)
@pytest.mark.parametrize(
    ("start", "prefix", "case"),
    PASTED[::5] + [one for at, one in enumerate(PASTED) if at % 5],  # the default run samples them
    ids=lambda given: (
        given.option if isinstance(given, Case) else given if isinstance(given, str) else given[0]
    ),
)
def test_what_is_offered_works(cli, start, prefix, case):
    command = (*start, saved(case.table))
    name, _, wrong = case.option.partition("=")
    offered = set()
    for language in ("en", "ru"):
        message = refusal(cli, (*command, prefix + name, wrong) if wrong else command, language)
        assert wrong or prefix + name in message, message
        found = re.findall(rf'{prefix}{name}(?: "([^"]+)"| ([^\s,"-]\S*?)[.,]?(?!\S))?', message)
        values = {quoted or bare for quoted, bare in found}
        values = (
            {value for value in values if re.fullmatch(case.fitting, value)} if name not in FLAGS else {""}
        )
        assert values, message
        offered |= values
    for value in sorted(offered):
        ended = cli(*command, prefix + name, *filter(None, [value]), "--json")
        assert ended.code == 0, f"{value}: {ended.err}"
