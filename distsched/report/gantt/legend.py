"""Below the panels: what the marks mean, and which colour is which job."""

from collections.abc import Sequence
from typing import Any

from matplotlib.artist import Artist
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from distsched.report.canvas import text_width
from distsched.report.colours import CHANGEOVER, CLOSED, CRITICAL, FIRST, INK, MUTED, NOW
from distsched.report.gantt.sheet import MOST_NAMED, ChartSheet

SIZE = 8


def draw_legends(figure: Figure, sheet: ChartSheet) -> None:
    depth = 0.5
    if key := {name: sample for name, sample in _samples().items() if name in sheet.marks}:
        _legend(figure, list(key.values()), list(key), depth, ncols=len(key))
        depth += 0.3
    if len(sheet.orders) <= MOST_NAMED:
        names = [sheet.name(job) for job in sheet.orders]
        columns = int(sheet.width / (max(text_width(name, SIZE) for name in names) + 0.45))
        patches = [Patch(fc=sheet.colours[job], ec=INK, lw=0.3) for job in sheet.orders]
        _legend(figure, patches, names, depth, ncols=max(1, columns), title="Jobs")


def _samples() -> dict[str, Artist]:
    def marker(shape: str) -> Line2D:
        return Line2D([], [], ls="", marker=shape, ms=5, mfc=FIRST[0], mec=INK, mew=0.4)

    return {
        "Closed": Patch(fc=CLOSED),
        "Paused": Line2D([], [], color=FIRST[0], lw=2.5),
        "Changeover": Line2D([], [], color=CHANGEOVER, lw=6, solid_capstyle="butt"),
        "Takes no time": marker("v"),
        "Due": marker("D"),
        "Late until delivery": Line2D([], [], color=CRITICAL, lw=1.6),
        "Done": Patch(fc="#d1e1f0", ec=MUTED, lw=0.5, ls=":"),
        "Running": Patch(fc=FIRST[0], ec=NOW, lw=1.6),
        "New plan begins": Line2D([], [], color=NOW, ls="", marker="|", ms=9),
    }


def _legend(
    figure: Figure, samples: Sequence[Artist], names: list[str], depth: float, **layout: Any
) -> None:
    """`depth` is in inches below the last panel."""
    legend = figure.legend(
        samples,
        ["entry"] * len(names),
        alignment="left",
        loc="upper left",
        bbox_to_anchor=(0, -depth / figure.get_figheight()),
        borderaxespad=0,
        fontsize=SIZE,
        handlelength=1.4,
        handletextpad=0.5,
        columnspacing=1.6,
        **layout,
    )
    # Named only now, because some versions of Matplotlib drop a label that starts with "_".
    for text, name in zip(legend.get_texts(), names, strict=True):
        text.set_text(name)
