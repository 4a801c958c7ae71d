"""`rumodel options`: the real-option models."""

from pathlib import Path
from typing import Annotated

from rumodel.cli.options import PROJECT_HELP, Assignments, argument, changes_of, option
from rumodel.cli.publishing import Publisher

_FILE_HELP = (
    "Settings (.toml); the base case without it. `rumodel init --template MODEL` writes one with every key."
)
_PROJECT_HELP = f"Take cost, output, size and return from it. {PROJECT_HELP}"
SettingsFile = Annotated[Path | None, argument("FILE", _FILE_HELP)]


def timing(
    out: Publisher,
    file: SettingsFile = None,
    project: Annotated[str | None, option("PROJECT", _PROJECT_HELP, "--project")] = None,
    assignments: Assignments = None,
) -> None:
    """When to build and how large, under a regulated return, a tariff, a premium or certificates.

    Try --set price=9 --set site_cap_mw=1000. Other keys: discount_rate, volatility, premium, capacity_mw.
    """
    from rumodel import options

    out.publish(options.timing(file, changes_of(assignments), project=project), "timing")


def paradox(out: Publisher, file: SettingsFile = None, assignments: Assignments = None) -> None:
    """How the option to wait overturns what the NPV says about support, uncertainty and progress.

    Try --set support_drift=-0.02. Other keys: discount_rate, scheme, tariff, horizon_years, sweep.
    """
    from rumodel import options

    out.publish(options.paradox(file, changes_of(assignments)), "paradox")


def lattice(out: Publisher, file: SettingsFile = None, assignments: Assignments = None) -> None:
    """How a deadline to build changes Japanese solar investment, and FIT against FIP.

    Try --set period_years=none. Other keys: discount_rate, steps, tariff_mode, premium.
    """
    from rumodel import options

    out.publish(options.lattice(file, changes_of(assignments)), "lattice")
