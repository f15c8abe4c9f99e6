"""The charts of a course. Call them within `house_style`."""

from collections.abc import Mapping
from datetime import datetime, timedelta
from itertools import accumulate
from typing import Any

import numpy as np
from matplotlib import dates, ticker
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from analysis.progress.course import Course, Series
from analysis.report.drawing import FAINT, INK, SIDE_COLOURS, new_figure
from records.clinical_scores import SCALES

_GREEN = "#00694d"


class Charts:
    def __init__(self, course: Course, size: tuple[float, float], words: Mapping[str, str]) -> None:
        self._course = course
        self._size = size  # height and width, in inches
        self._words = words

    def minutes(self) -> Figure:
        visits = self._course.visits
        figure, axes = self._along_the_course("min")
        width = max(1.5, min(10, 130 / max(len(visits), visits[-1].time)))
        minutes = [visit.figures.minutes for visit in visits]
        places = self._places([visit.time for visit in visits])
        axes.vlines(places, 0, minutes, color=_GREEN, linewidth=width)
        axes.set_ylim(bottom=0)
        return figure

    def trials_so_far(self) -> Figure:
        visits = self._course.visits
        figure, axes = self._along_the_course("")
        places = self._places([visit.time for visit in visits])
        total = list(accumulate(visit.figures.trials for visit in visits))
        axes.fill_between(places, total, color=_GREEN, alpha=0.12, linewidth=0)
        axes.plot(places, total, "o-", color=_GREEN, markersize=4)
        axes.set_ylim(bottom=0)
        return figure

    def series(self, series: Series, *, bars: bool = True) -> Figure:
        measure, points = series.measure, series.points
        figure, axes = self._along_the_course(measure.unit)
        places, values = self._places(series.times), np.array([point.value for point in points])
        colour = SIDE_COLOURS["affected" if measure.proportional else "healthy"]
        lows, highs, chances = np.array([(p.low, p.high, p.chance) for p in points], float).T
        if bars:
            axes.vlines(places, lows, highs, color=colour, alpha=0.35, linewidth=1.5)
        axes.plot(places, values, "o", color=colour, markersize=4.5)
        axes.plot(places, chances, "_", color="grey", markersize=9)
        if series.trend:
            line = [series.on_the_line(time) for time in series.times]
            axes.plot(places, line, "-" if series.direction else ":", color=INK, linewidth=1.4)
        if series.key in ("erd", "laterality"):
            axes.axhline(0, color=FAINT, zorder=0)
        else:
            # The interval from two fists can be so wide that it would flatten all else.
            axes.set_ylim(0, min(axes.get_ylim()[1], 2 * values.max()) * 1.05 or 1)
        return figure

    def clinical(self, key: str) -> Figure:
        scores = {day: found[key] for day, found in self._course.clinical.items() if key in found}
        figure, axes = self._axes(f"of {SCALES[key].highest}")
        days: list[Any] = [datetime(day.year, day.month, day.day) for day in scores]
        axes.plot(days, list(scores.values()), "o-", color=_GREEN, clip_on=False)
        axes.set_ylim(0, SCALES[key].highest)
        self._date_axis(axes, days[0], days[-1])
        return figure

    def _places(self, times: list[float]) -> list[Any]:
        first = self._course.visits[0].started
        return [first + timedelta(days) for days in times] if self._course.by_date else times

    def _axes(self, unit: str) -> tuple[Figure, Axes]:
        figure = new_figure(*self._size)
        axes = figure.subplots()
        axes.set_ylabel(unit)
        axes.grid(axis="y")
        return figure, axes

    def _along_the_course(self, unit: str) -> tuple[Figure, Axes]:
        figure, axes = self._axes(unit)
        visits = self._course.visits
        if self._course.by_date:
            self._date_axis(axes, visits[0].started, visits[-1].started)
        else:
            axes.set(xlabel=self._words["session"], xlim=(0.4, len(visits) + 0.6))
            axes.xaxis.set_major_locator(ticker.MaxNLocator(integer=True, min_n_ticks=1))
        return figure, axes

    def _date_axis(self, axes: Axes, first: datetime, last: datetime) -> None:
        margin = max(timedelta(2), (last - first) / 25)
        axes.set_xlim(dates.date2num(first - margin), dates.date2num(last + margin))
        ticks = dates.AutoDateLocator(minticks=3, maxticks=6, interval_multiples=False)
        axes.xaxis.set_major_locator(ticks)
        pattern = self._words["month" if last - first > timedelta(180) else "day"]
        axes.xaxis.set_major_formatter(lambda place, _: pattern.format(dates.num2date(place)))
