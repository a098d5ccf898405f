"""Finer ticks for an undated instance."""

from dataclasses import is_dataclass
from fractions import Fraction
from typing import get_args, get_type_hints

import numpy as np

from distsched.model.clock import Clock
from distsched.model.input.instance import Instance
from distsched.model.input.jobs import DoneStep, Order, Route
from distsched.model.input.plant import Plant
from distsched.model.input.rescaling import TIME_FIELDS, with_whole_ticks
from distsched.model.input.rules import Changeover, Closure, Machine, Shift, StationState
from distsched.model.input.work import Work

ONLY_IN_DATED_PLANS = Clock, Shift, Closure
NO_TIMES = {
    "Instance": "steps details scale",
    "Routes": "job factory first machine",
    "Modes": "station turn first machine family",
    "DoneStep": "step",
    "Order": "weight quantity others",
    "Parent": "step",
    "Resource": "units",
    "Unit": "number",
    "Plant": "states taken",
    "Machine": "stations spread efficiency",
}
"""The fields with numbers that count no ticks. Those of `states` are its stations. Those of `taken`
are rescaled with the plant."""


def types_in(hint):
    return [hint, *(each for part in get_args(hint) for each in types_in(part))]


def numeric_fields(kind):
    """Those of a class, and of the classes that it holds."""
    for name, hint in get_type_hints(kind).items():
        for each in types_in(hint):
            if each in (int, float, Fraction, np.ndarray) or "ndarray" in str(each):
                yield kind.__name__, name
            elif (is_dataclass(each) or hasattr(each, "_fields")) and each not in (
                kind,
                *ONLY_IN_DATED_PLANS,
            ):
                yield from numeric_fields(each)


def test_every_number_in_an_instance_is_rescaled_or_known_to_be_no_time():
    times = {(kind.__name__, name) for kind, names in TIME_FIELDS.items() for name in names}
    others = {(kind, name) for kind, names in NO_TIMES.items() for name in names.split()}
    assert set(numeric_fields(Instance)) == times | others


def plant_in(ticks):
    """With so many ticks to the unit."""
    done = [DoneStep(1, "M", 5 * ticks, "A")]
    route = Route("A", [2], ["M"], [ticks], None, 2 * ticks, 3 * ticks, [4 * ticks], done=done)
    route = route._replace(works=[Work(Fraction(1, 2), Fraction(1, 2), None)])
    plant = Plant(
        [Machine("M", None, 2, None, 10, 6 * ticks, 7 * ticks)],
        [Changeover(None, None, 8 * ticks)],
        states={("1", "M", 2): StationState(9 * ticks, None)},
    )
    return Instance.of([route], ticks, orders={"A": Order(-ticks, 3)}, plant=plant)


def test_ticks_are_split_just_enough_and_every_time_stays_the_same():
    finer, wanted = with_whole_ticks(plant_in(1), [Fraction(1, 2), Fraction(7, 3), 4]), plant_in(6)
    assert (finer.scale, finer.route(0), finer.routes.duration[0]) == (6, wanted.route(0), 6)
    assert finer.mode("A", 2, "1", "M").work.setup == 3
    assert (finer.orders, finer.plant) == (wanted.orders, wanted.plant)
