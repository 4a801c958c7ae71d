"""Auditing a register with 4,000 subtotals against one with 400, both timed in this run."""

import tempfile
from pathlib import Path

import rumodel
from benchmarks.measure import Figure, best_time, report

FEW, MANY = 400, 4_000
TARGET = 11.0  # ten times the rows, and a tenth for noise


def write_register(path: Path, subtotals: int, monthly_payment: float) -> Path:
    """Ten months, each shared unevenly among its buyers, with a subtotal under every row."""
    buyers, rows = subtotals // 10, ["Month;Buyer;Capacity payments, rub"]
    for month in range(1, 11):
        for buyer in range(buyers):
            amount = monthly_payment / buyers + (buyer - (buyers - 1) / 2) * (1 + month / 7)
            rows += [f"2019-{month:02};Buyer {buyer};{amount:.2f}", f"Total;;{amount:.2f}"]
    path.write_text("\n".join(rows), encoding="utf-8")
    return path


def main() -> None:
    wind = rumodel.run("wind")
    monthly_payment = wind.lines["capacity.support"][2019] / 12

    def seconds(subtotals: int, folder: Path) -> float:
        path = write_register(folder / "register.csv", subtotals, monthly_payment)
        assert rumodel.audit(wind, path).ok
        return best_time(lambda: rumodel.audit(wind, path), repeats=3)

    with tempfile.TemporaryDirectory() as folder:
        few, many = (seconds(subtotals, Path(folder)) for subtotals in (FEW, MANY))
    print(f"{FEW:,} subtotals: {few:.2f} s; {MANY:,} subtotals: {many:.2f} s")
    report(Figure(f"{MANY:,} subtotals / {FEW:,}", many / few, TARGET))


if __name__ == "__main__":
    main()
