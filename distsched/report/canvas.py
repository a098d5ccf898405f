"""What every picture shares: Matplotlib's settings, its text, and the step from figure to bytes."""

import re
import threading
import warnings
from collections.abc import Callable
from io import BytesIO
from typing import Any

import matplotlib.style
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties, get_font_names
from matplotlib.textpath import text_to_path

from distsched.model.errors import DistschedWarning
from distsched.model.phrases import listing
from distsched.report.colours import FAINT, INK, MUTED

POINTS = 72
"""The typographic points in an inch."""

LONGEST_NAME = 80
DPI = 150
MOST_PIXELS = 25_000_000

SETTINGS: dict[str, Any] = {
    "text.parse_math": False,  # "$5 and $6" is a name
    "svg.fonttype": "none",  # text stays text, to be searched and copied
    "pdf.fonttype": 42,
    "svg.hashsalt": "distsched",  # the same picture gives the same bytes
    "savefig.bbox": "tight",
    "savefig.pad_inches": 0.2,
    "font.size": 9,
    "text.color": INK,
    "axes.edgecolor": MUTED,
    "axes.labelcolor": MUTED,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.axisbelow": True,
    "axes.formatter.useoffset": False,
    "axes.formatter.limits": (-9, 19),
    "axes.titlelocation": "left",
    "axes.titlesize": 10,
    "grid.color": FAINT,
    "legend.frameon": False,
    "xtick.color": MUTED,
    "ytick.color": INK,
}
UNDATED = {".svg": {"Date": None}, ".pdf": {"CreationDate": None}}

FALLBACK_FONTS = (
    *("Noto Sans CJK SC", "Noto Sans CJK JP", "Noto Sans Devanagari", "Noto Sans Thai"),
    *("Microsoft YaHei", "Malgun Gothic", "Nirmala UI", "Arial Unicode MS", "WenQuanYi Zen Hei"),
)
"""Used, where installed, for the scripts that Matplotlib's own DejaVu Sans lacks."""

_one_at_a_time = threading.Lock()


def picture(draw: Callable[[Figure], object], extension: str) -> bytes:
    """Let `draw` fill a new figure, and return it as a PNG, SVG or PDF file.

    The caller's own Matplotlib settings have no say in it, and are the same afterwards.
    """
    file = BytesIO()
    with (
        _one_at_a_time,
        matplotlib.style.context(["default", SETTINGS, {"font.family": _fonts()}]),
        warnings.catch_warnings(record=True, action="always", category=UserWarning) as caught,
    ):
        figure = Figure()
        draw(figure)
        dpi = min(DPI, (MOST_PIXELS / figure.get_size_inches().prod()) ** 0.5)
        figure.savefig(file, format=extension[1:], dpi=dpi, metadata=UNDATED.get(extension))
    _pass_on(caught, extension)
    return file.getvalue()


def label(name: str) -> str:
    """A name on one line of bounded length, without the control characters that SVG forbids."""
    line = re.sub(r"[\x00-\x1f\x7f-\x9f\ufffe\uffff]+", " ", name)
    return line if len(line) <= LONGEST_NAME else f"{line[: LONGEST_NAME - 1]}…"


def text_width(text: str, size: float) -> float:
    """How many inches wide a text is, at a size in points."""
    font = FontProperties(size=size)
    return text_to_path.get_text_width_height_descent(text, font, ismath=False)[0] / POINTS


def add_heading(figure: Figure, title: str, notes: list[str]) -> None:
    """Write above the figure's top edge. Saving grows the picture to take it in."""
    height, line = figure.get_figheight(), 0.19
    figure.text(0, 1 + (line * len(notes) + 0.04) / height, title, size=13, weight="bold")
    for number, note in enumerate(reversed(notes)):
        figure.text(0, 1 + line * number / height, note, color=MUTED)


def _fonts() -> list[str]:
    installed = set(get_font_names())
    return ["DejaVu Sans", *(font for font in FALLBACK_FONTS if font in installed), "sans-serif"]


def _pass_on(caught: list[warnings.WarningMessage], extension: str) -> None:
    """Matplotlib warns of each missing glyph each time it meets it. Say it once."""
    missing = set()
    for warning in caught:
        if glyph := re.match(r"Glyph (\d+)", str(warning.message)):
            missing.add(chr(int(glyph[1])))
        else:
            warnings.warn(warning.message, stacklevel=3)
    if missing and extension != ".svg":  # there, the viewer's fonts draw the text
        warnings.warn(
            f"The picture's fonts lack {listing(sorted(missing))}, so it shows boxes instead. "
            "Write it as .svg, which uses the viewer's fonts.",
            DistschedWarning,
            stacklevel=3,
        )
