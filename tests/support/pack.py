"""Reading the pack as a person does: by the labels of its rows."""

from collections import defaultdict


def shown(sheet):
    """The values of a sheet in memory, as `read_values` gives those of a file."""
    return {(sheet.name, *at): cell.value for at, cell in sheet.cells.items()}


def rows_of(values, sheet="Summary"):
    """Each row's filled cells, by column."""
    rows = defaultdict(dict)
    for (name, row, column), value in sorted(values.items()):
        if name == sheet and value not in (None, ""):
            rows[row][column] = value
    return list(rows.values())


def texts_of(rows):
    return [value for row in rows for value in row.values() if isinstance(value, str)]


def figure(rows, label):
    """The cell after the first one with that label."""
    cells = next(list(row.values()) for row in rows if label in row.values())
    return cells[cells.index(label) + 1]


def by_year(rows, heading, label):
    """A row of the table under that heading, by the headings of its years."""
    top = next(at for at, row in enumerate(rows) if row.get(0) == heading)
    found = next(row for row in rows[top:] if row.get(0) == label)
    return {year: found[column] for column, year in rows[top].items() if column >= 8 and column in found}


def listed_tests(rows, title):
    """A case's tests on the lenders' page, by quarter, in the order shown."""
    found = {}
    for at, row in enumerate(rows):
        if row.get(0) in ("DSCR at each test", "Later tests"):
            own = next(each for each in rows[at:] if each.get(0) == title)
            found |= {
                f"{row[column]:.0f}{rows[at + 1][column]}": own[column] for column in own if column >= 8
            }
    return found
