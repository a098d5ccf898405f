"""A picture's time axis: round numbers, or round dates in one time zone."""

from datetime import datetime, timedelta

from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from distsched.model.clock import DAY, WEEK, Clock
from distsched.model.input.instance import Instance
from distsched.model.phrases import plain
from distsched.model.words.wording import HOUR

STEPS = (60, 300, 900, 1800, *(HOUR * n for n in (1, 2, 3, 6, 12, 24, 48)), WEEK)
"""The seconds that may lie between two marks of a dated axis. Longer steps are whole weeks."""
MONDAY = datetime(2001, 1, 1)
DATE_WIDTH = 0.8
"""The room for one date on the axis, in inches."""


def draw_time_axis(
    axes: Axes, instance: Instance, span: tuple[float, float], width: float, factory: str | None
) -> None:
    """Mark a `span` of ticks that is `width` inches wide, in a factory's zone or the plan's."""
    if instance.clock:
        marks = _dates(instance.clock, span, width / DATE_WIDTH, factory)
    else:
        marks = _numbers(instance.scale, span, width)
    marks = {ticks: text for ticks, text in marks.items() if span[0] <= ticks <= span[1]}
    days = instance.clock and not any(":" in text for text in marks.values())
    axes.set_xticks(list(marks), list(marks.values()), ha="left" if days else "center")
    axes.set_xlim(span)


def _numbers(scale: int, span: tuple[float, float], width: float) -> dict[float, str]:
    low, high = span[0] / scale, span[1] / scale
    count = int(width / max(0.7, 0.11 * len(f"{high:.0f}")))
    values = MaxNLocator(count, steps=[1, 2, 5, 10], integer=scale == 1).tick_values(low, high)
    return {value * scale: plain(float(f"{value:.15g}")) for value in values}


def _dates(
    clock: Clock, span: tuple[float, float], most: float, factory: str | None
) -> dict[float, str]:
    """A mark at midnight names its day, and so does the first one."""
    least = (span[1] - span[0]) / most
    seconds = next((step for step in STEPS if step >= least), (least // WEEK + 1) * WEEK)
    step = timedelta(seconds=seconds)
    first, last = (clock.moment(int(ticks), factory).replace(tzinfo=None) for ticks in span)
    marks: dict[float, str] = {}
    for number in range(-((MONDAY - first) // step), (last - MONDAY) // step + 1):
        moment = MONDAY + number * step
        day, time = f"{moment:%a} {moment.day} {moment:%b}", f"{moment:%H:%M}"
        if seconds < DAY:
            day = f"{time}\n{day}" if time == "00:00" or not marks else time
        marks[clock.ticks(moment, factory)] = day
    return marks
