"""`rumodel.compare`: why the value moved from one version of a project to another."""

from __future__ import annotations

from rumodel.appraisal.loading import AnyProject, as_project
from rumodel.appraisal.result import Result, run
from rumodel.auditing.bridge import Bridge
from rumodel.studies.auditing import audit


def compare(old: AnyProject, new: AnyProject) -> Bridge:
    """Change one project into another an input at a time, and give the effect of each step.

    If both have a valuation date, the enterprise value and the equity value are bridged: first the date, then
    the other inputs, and net debt last. The NPV is bridged in any case.

    Parameters
    ----------
    old, new : project
        Each in any form that `rumodel.load` takes, or a loaded project, or a result. A workbook is audited
        too, and the verdict says if it has faults.

    Returns
    -------
    Bridge
        `value_bridge` and `table` hold the steps in rubles, and `inputs` lists what differs.

    Examples
    --------
    >>> old = rumodel.load("wind", {"valuation.date": "2020-12-31"})
    >>> new = old.changed({"valuation.date": "2021-03-31", "finance.discount_rate": 0.14})
    >>> rumodel.compare(old, new).value_bridge.index.tolist()
    ['Old', 'Cash of the period', 'Time', 'Discount rate', 'Net debt', 'New']
    """
    bridge = audit(_run(old, "old"), against=_run(new, "new"))
    assert isinstance(bridge, Bridge)
    return bridge


def _run(given: AnyProject, argument: str) -> Result:
    return given if isinstance(given, Result) else run(as_project(given, argument))
