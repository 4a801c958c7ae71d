"""`result.plot`: choosing among a result's charts, and having matplotlib draw them."""

from __future__ import annotations

from collections.abc import Sequence
from importlib.util import find_spec
from typing import TYPE_CHECKING

from rumodel.core.charts import Chart
from rumodel.core.errors import InputError, check_language
from rumodel.core.language import Language, Text, translate

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_INSTALL = Text(
    'Plots need matplotlib. Install it with `pip install matplotlib`, or with `pip install ".[plot]"` in the '
    "folder of rumodel's source.",
    'Для графиков нужен matplotlib. Установите его командой `pip install matplotlib` или `pip install ".[plot]"` '
    "в папке с исходным кодом rumodel.",
)


class Plottable:
    """A result that gives `_chart_groups` has `plot`."""

    def _chart_groups(self, lang: Language) -> Sequence[Sequence[Chart]]:
        """The result's charts. The first group holds the main ones."""
        raise NotImplementedError

    def plot(self, name: str | None = None, *, lang: Language = "en") -> Figure:
        """Draw the result's charts with matplotlib. They are the ones that its workbook shows.

        Parameters
        ----------
        name : str, optional
            One chart, such as ``"spider"``. Without it, the main charts are drawn together.
        lang : {"en", "ru"}
            The language of the titles, labels and numbers.

        Returns
        -------
        matplotlib.figure.Figure
            A notebook shows it, and its ``savefig`` writes it to a file. Sums of money are plotted in millions.

        Raises
        ------
        InputError
            If the result has no chart of that name. The message lists the names.
        ImportError
            If matplotlib, the optional ``plot`` extra, is not installed.

        Examples
        --------
        >>> figure = rumodel.run("wind").plot("spider")
        >>> figure.axes[0].get_ylabel()
        'million rub'
        """
        check_language(lang)
        if not isinstance(name, str | None):
            raise TypeError(f"name must be the name of a chart, not {type(name).__name__}")
        if find_spec("matplotlib") is None:
            raise ImportError(translate(_INSTALL, lang), name="matplotlib")
        from rumodel.core.mpl import draw_figure

        return draw_figure(_chosen(self._chart_groups(lang), name), lang)


def _chosen(groups: Sequence[Sequence[Chart]], name: str | None) -> list[Chart]:
    """A workbook keeps an empty chart for figures that may be typed in later; a plot leaves it out."""
    drawable = [[chart for chart in group if chart.has_figures] for group in groups]
    by_name: dict[str, Chart] = {}
    for group in drawable:
        for chart in group:
            by_name.setdefault(chart.name, chart)
    if not by_name:
        raise InputError(Text("This result has no chart.", "У этого результата нет диаграмм."))
    if name is None:
        main = next(filter(None, drawable))
        return [chart for chart in main if chart is by_name[chart.name]]  # a sheet may show a chart twice
    if name not in by_name:
        unknown = Text("There is no chart {!r}. The charts are: {}.", "Диаграммы {!r} нет. Есть такие: {}.")
        raise InputError(unknown.format(name, ", ".join(by_name)))
    return [by_name[name]]
