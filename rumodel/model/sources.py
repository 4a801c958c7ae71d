"""The acts and the thesis that lines cite."""

from rumodel.core.language import Text
from rumodel.formula import Source
from rumodel.formula.expression import Status

THESIS = Text(
    "M. Kozlova (2015), Analyzing the Effects of the New Renewable Energy Policy in Russia on Investments into "
    "Wind, Solar and Small Hydro Power, master's thesis, Lappeenranta University of Technology",
    "M. Kozlova (2015), Analyzing the Effects of the New Renewable Energy Policy in Russia on Investments into "
    "Wind, Solar and Small Hydro Power, магистерская диссертация, Технологический университет Лаппеенранты",
)

DECREE_449 = Text("Decree 449", "Постановление № 449")
DECREE_238 = Text("Decree 238", "Постановление № 238")
TAX_CODE = Text("Tax Code", "Налоговый кодекс")
RESOLUTION_861 = Text("Resolution 861-r", "Распоряжение № 861-р")

STATUS_LABELS: dict[Status, Text] = {
    "published": Text("as published", "как опубликовано"),
    "inferred": Text("inferred", "выведено"),
    "fitted": Text("fitted", "подобрано"),
    "standard": Text("standard definition", "общепринятое определение"),
    "added": Text("added by rumodel", "добавлено в rumodel"),
    "input": Text("input", "исходные данные"),
    "secondary": Text("from secondary sources", "по вторичным источникам"),
    "assumed": Text("assumed", "допущение"),
}


def in_thesis(number: str) -> Text:
    """An equation's or a table's number is the thesis's, and must not pass for a clause of the act beside it."""
    return Text("Kozlova's thesis, {}", "диссертация Козловой, {}").format(number)


def equation(
    number: int | str, act: Text | None = None, status: Status = "published", readings: tuple[int, ...] = ()
) -> Source:
    """An equation of the thesis, and the act that it restates."""
    return Source(in_thesis(Text("eq. {}", "ур. {}").format(number)), status, act, readings=readings)


def table(number: int, act: Text | None = None) -> Source:
    return Source(in_thesis(Text("Table {}", "табл. {}").format(number)), "published", act)


PROJECT_FILE = Source(Text("project", "проект"), "input")
RULE = Source(Text("rule", "правило"), "input")  # its act and date come from the project's rule book
DEFINITION = Source(Text("definition", "определение"), "standard")
ADDED = Source(Text("rumodel", "rumodel"), "added")
SPIDER = Source(in_thesis(Text("Appendix 2", "прил. 2")), "published")
MARKET = Source(Text("market, then outlook", "рынок, затем сценарий"), "assumed")
ASSUMED = Source(Text("rumodel", "rumodel"), "assumed")


def secondary(act: Text) -> Source:
    """Known from the trade and tax press, not from the act."""
    return Source(Text("press", "пресса"), "secondary", act)
