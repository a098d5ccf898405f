import subprocess
import sys
import warnings

import matplotlib
import pytest

from distsched.model.errors import DistschedWarning
from distsched.report.canvas import label, picture
from tests.report.plans import svg_texts

UNASSIGNED = "\u0378"
"""No font has this character."""


def writing(text):
    return lambda figure: figure.text(0, 0, text)


def test_importing_the_package_loads_neither_matplotlib_nor_jinja():
    code = "import sys, distsched.report; print({'matplotlib', 'jinja2'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"


@pytest.mark.parametrize(
    ("extension", "start"), [(".png", b"\x89PNG"), (".svg", b"<?xml"), (".pdf", b"%PDF")]
)
def test_a_picture_has_its_format_and_the_same_bytes_each_time(extension, start):
    first = picture(writing("Вал"), extension)
    assert first.startswith(start)
    assert first == picture(writing("Вал"), extension)


def test_the_callers_settings_neither_change_the_picture_nor_are_changed():
    usual = picture(writing("Saw"), ".png")
    with matplotlib.rc_context({"figure.facecolor": "black", "text.usetex": True}):
        before = matplotlib.rcParams.copy()
        assert picture(writing("Saw"), ".png") == usual
        assert matplotlib.rcParams.copy() == before


def test_missing_glyphs_give_one_warning_with_the_remedy():
    with pytest.warns(DistschedWarning, match=r"Write it as \.svg") as caught:
        picture(writing(f"{UNASSIGNED} \u0379"), ".png")
    assert len(caught) == 1


def test_svg_keeps_any_character_without_a_warning():
    with warnings.catch_warnings(action="error"):
        assert svg_texts(picture(writing(f"車{UNASSIGNED}"), ".svg")) == [f"車{UNASSIGNED}"]


def test_other_warnings_still_reach_the_caller():
    with pytest.warns(UserWarning, match="something else"):
        picture(lambda _: warnings.warn("something else", stacklevel=1), ".svg")


def test_a_label_is_one_line_of_at_most_80_characters():
    assert label("Frame\r\n7\x0bb") == "Frame 7 b"
    assert label("x" * 80) == "x" * 80
    assert label("x" * 81) == "x" * 79 + "…"
