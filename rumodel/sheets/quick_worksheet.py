"""XlsxWriter's worksheet with a short path for formulas that give a number.

Its general path searches every formula for newer functions, which the expression layer never writes. Over the
spider's workings that took half of a whole run. A test holds the output to that of the general path.
"""

from __future__ import annotations

from typing import Any

from xlsxwriter.worksheet import CellFormulaTuple, Worksheet

from rumodel.sheets.sheet import letters


class QuickWorksheet(Worksheet):  # type: ignore[misc]
    def write_calculation(self, row: int, column: int, formula: str, look: Any, value: float) -> None:
        self._check_dimensions(row, column)
        self.table[row][column] = CellFormulaTuple(formula, look, value)

    def _write_cell(self, row: int, column: int, cell: Any) -> None:
        if type(cell) is not CellFormulaTuple or type(cell.value) is not float:
            super()._write_cell(row, column, cell)
            return
        formula = cell.formula.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;")
        self.fh.write(
            f'<c r="{letters(column)}{row + 1}" s="{cell.format._get_xf_index()}">'
            f"<f>{formula}</f><v>{cell.value}</v></c>"
        )
