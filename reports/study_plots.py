"""The figures of `crosscut study`: a median with its quantile band, for each method and rule."""

from __future__ import annotations

import math
import re
from collections.abc import Callable, Sequence
from typing import NamedTuple

from matplotlib.artist import Artist
from matplotlib.axes import Axes

from crosscut.records.study import Quantiles, StudyCell, StudyRecord
from crosscut.records.trees import FIGURES
from crosscut.reports import plots
from crosscut.reports.plots import Plot, decade, mark_decades
from crosscut.reports.study_tables import gathered, series_name
from crosscut.reports.wording import ratio

MOST_PANELS = 48
_OTHER_FIGURES = ("scaled_condition", "fill")
_MOST_PANELS_FOR_OTHERS = 4
_MOST_SERIES = 8

Scale = Callable[[float], float]


class Panel(NamedTuple):
    title: str
    along: str | None
    """The field of a cell that is on the x axis, if any varies."""
    cells: list[StudyCell]


def panels(record: StudyRecord) -> list[Panel]:
    """One for each family and size; and for each method, where one would hold too many curves."""
    varying = [key for key in ("spread", "size") if len({getattr(cell, key) for cell in record.cells}) > 1]
    along, found = next(iter(varying), None), []
    for cells in gathered(record.cells, lambda c: (c.family, along != "size" and c.size)).values():
        first = cells[0]
        parts = [first.family]
        parts += [f"{first.size} branches"] if along != "size" else []
        parts += [f"spread {ratio(first.spread)}"] if along != "spread" else []
        methods = list(dict.fromkeys(cell.method for cell in cells if cell.rule))
        if along and methods[1:] and len({(cell.method, cell.rule) for cell in cells}) > _MOST_SERIES:
            groups = [[cell for cell in cells if cell.method == name or not cell.rule] for name in methods]
        else:
            groups = [cells]
        for group in groups:
            own = {cell.method for cell in group if cell.rule}
            found.append(Panel(", ".join([*(own if len(own) == 1 else ()), *parts]), along, group))
    return found


def study_plots(record: StudyRecord, every: Sequence[Panel]) -> dict[str, list[Plot]]:
    """By key of `FIGURES`. The error comes for each panel, and the cost too where the panels are few."""
    drawn: dict[str, list[Plot]] = {}
    for key in ("error", *(_OTHER_FIGURES if len(every) <= _MOST_PANELS_FOR_OTHERS else ())):
        floor = record.epsilon if key == "error" else 1

        def scale(value: float, key: str = key, floor: float = floor) -> float:
            return value if key == "fill" else decade(value, floor)

        for number, panel in enumerate(every[:MOST_PANELS], 1):
            if any(key in cell.figures for cell in panel.cells):
                words = re.sub("[^a-z0-9]+", "-", panel.title.lower()).strip("-")[:80]
                with plots.styled():
                    plot = _plot(record, panel, key, scale, f"{key.replace('_', '-')}-{number}-{words}")
                drawn.setdefault(key, []).append(plot)
    return drawn


def _plot(record: StudyRecord, panel: Panel, key: str, scale: Scale, name: str) -> Plot:
    one_method = len({cell.method for cell in panel.cells if cell.rule}) == 1
    groups = list(gathered(panel.cells, lambda cell: (cell.method, cell.rule)).values())
    # Numbered before any is left out, so that a series has one look in all figures.
    series = [
        (number, series_name(cells[0], one_method), cells)
        for number, cells in enumerate(groups)
        if any(key in cell.figures for cell in cells)
    ]
    figure = plots.new_figure(3.1 + 0.07 * len(series) if panel.along else 1 + 0.22 * len(series))
    axes = figure.subplots()
    figure.suptitle(plots.label(panel.title, 62), size=9)
    if panel.along:
        curves = [(_band(axes, n, cells, panel.along, key, scale), text) for n, text, cells in series]
        _mark_abscissa(axes, panel)
        plots.add_legend(axes, curves)
    else:
        for height, (number, _, cells) in enumerate(series):
            _box(axes, number, height, cells[0].figures[key], scale)
        axes.set_yticks(range(len(series)), [plots.label(text, 34) for _, text, _ in series])
        axes.set_ylim(len(series) - 0.5, -0.5)
    axis = axes.yaxis if panel.along else axes.xaxis
    axis.set_label_text(FIGURES[key] + (f" in {record.plan.arithmetic}, floored at ε" * (key == "error")))
    if key != "fill":
        # All panels of a family have one range, so that methods and sizes compare at a glance.
        kin = [c.figures[key] for c in record.cells if c.family == panel.cells[0].family and key in c.figures]
        low, high = scale(min(q.least for q in kin)), scale(max(q.worst for q in kin))
        margin = 0.04 * max(high - low, 1)
        (axes.set_ylim if panel.along else axes.set_xlim)(low - margin, high + margin)
        mark_decades(axis, 6 if panel.along else 4)
    return plots.finished(figure, name, f"The {FIGURES[key]}: {panel.title}")


def _abscissa(cell: StudyCell, along: str) -> float:
    return decade(getattr(cell, along))


def _mark_abscissa(axes: Axes, panel: Panel) -> None:
    """Ticks stand at the plan's own values, but for those that would crowd."""
    along = panel.along or ""
    values = sorted({getattr(cell, along) for cell in panel.cells})
    least_gap, kept = (decade(values[-1]) - decade(values[0])) / 9.5, values[:1]
    for value in values[1:]:
        kept += [value] if decade(value) - decade(kept[-1]) >= least_gap else []
    axes.set_xticks(list(map(decade, kept)), [ratio(v) if along == "spread" else f"{v:,}" for v in kept])
    axes.set_xlabel("spread of |Z|: largest over smallest" if along == "spread" else "branches")


def _band(axes: Axes, number: int, cells: list[StudyCell], along: str, key: str, scale: Scale) -> Artist:
    cells = sorted(cells, key=lambda cell: _abscissa(cell, along))
    x, style = [_abscissa(cell, along) for cell in cells], plots.series_style(number)

    def heights(part: str) -> list[float]:
        return [scale(getattr(c.figures[key], part)) if key in c.figures else math.nan for c in cells]

    colour = style["color"]
    axes.fill_between(x, heights("q05"), heights("q95"), color=colour, alpha=0.13, linewidth=0)
    axes.plot(x, heights("worst"), ":", linewidth=0.8, markerfacecolor="none", markeredgewidth=0.7, **style)
    return axes.plot(x, heights("median"), "-" if cells[0].rule else "--", zorder=3, **style)[0]


def _box(axes: Axes, number: int, height: int, found: Quantiles, scale: Scale) -> None:
    style = plots.series_style(number)
    for low, high, width in ((found.q05, found.q95, 1.2), (found.q25, found.q75, 7)):
        axes.hlines(height, scale(low), scale(high), color=style["color"], linewidth=width, alpha=0.45)
    axes.plot(scale(found.median), height, markersize=5, **style)
    axes.plot(scale(found.worst), height, markerfacecolor="none", **style)
