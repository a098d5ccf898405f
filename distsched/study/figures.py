"""Figures 3 and 4: mean RPD by the number of jobs, and by the number of factories."""

from itertools import cycle

import pyarrow as pa
from matplotlib.figure import Figure

from distsched.report.canvas import picture


def line_chart(table: pa.Table, extension: str) -> bytes:
    """The first column along the axis, and a line for each of the others."""
    across, *algorithms = table.column_names
    counts = table[across].to_pylist()

    def draw(figure: Figure) -> None:
        figure.set_size_inches(5.5, 3.2)
        axes = figure.subplots()
        for algorithm, marker in zip(algorithms, cycle("osD^")):
            axes.plot(counts, table[algorithm].to_pylist(), marker=marker, label=algorithm)
        axes.set(xlabel=f"Number of {across}", ylabel="Mean RPD, %", xticks=counts)
        axes.set_title(f"Deviation from the best algorithm, by number of {across}")
        axes.grid(axis="y")
        axes.legend(loc="upper left", bbox_to_anchor=(1, 1))

    return picture(draw, extension)
