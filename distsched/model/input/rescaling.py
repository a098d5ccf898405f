"""Giving an undated instance finer ticks, for a plan in which work ends at a time such as 2.5."""

import math
from collections.abc import Callable, Iterable, Mapping
from dataclasses import fields, replace
from fractions import Fraction
from typing import Any

import numpy as np

from distsched.model.input.instance import Instance, Ticks
from distsched.model.input.jobs import DoneStep, Order
from distsched.model.input.limits import MAX_TICKS
from distsched.model.input.plant import Plant
from distsched.model.input.routes import Modes, Routes
from distsched.model.input.rules import Changeover, Machine, StationState, Transport

FINEST = 10**6
"""Into how many parts a tick may be split. Finer times are rounded."""

TIME_FIELDS: dict[type, tuple[str, ...]] = {
    Routes: ("release", "shipping", "duration"),
    Modes: ("duration", "wait", "earliest", "pin"),
    DoneStep: ("wait",),
    Order: ("due",),
    Machine: ("mtbf", "mttr"),
    Changeover: ("duration",),
    StationState: ("ready",),
    Transport: ("duration",),
}
"""The fields that count ticks, by the part of an instance that has them. A test fails for a
numeric field that is neither here nor known to be no time."""


def with_whole_ticks(instance: Instance, moments: Iterable[Ticks]) -> Instance:
    """The same instance, with ticks so fine that these moments are whole, as far as 64 bits go.

    A dated plan stays as it is, since it always counts seconds.
    """
    exact = set() if instance.clock else {Fraction(each) for each in moments}
    parts = math.lcm(*{each.limit_denominator(FINEST).denominator for each in exact})
    if parts == 1:
        return instance
    sizes = [math.ceil(max(exact)) * len(instance.routes.job), 1]
    _with_times(instance, lambda times: sizes.append(int(np.sum(abs(times)))))
    parts = max(min(parts, FINEST, MAX_TICKS // sum(sizes)), 1)
    finer: Instance = _with_times(instance, lambda times: times * parts)
    return replace(finer, scale=instance.scale * parts)


def _with_times(value: Any, change: Callable[[Any], Any]) -> Any:
    """A copy of an instance, or of a part of one, with each time or array of times changed."""
    if names := TIME_FIELDS.get(type(value)):
        times = {name: getattr(value, name) for name in names}
        return value._replace(**{name: change(t) for name, t in times.items() if t is not None})
    if isinstance(value, Instance | Plant):
        parts = {f.name: _with_times(getattr(value, f.name), change) for f in fields(value)}
        if isinstance(value, Plant):
            parts["taken"] = {unit: change(tick) for unit, tick in value.taken.items()}
        return replace(value, **parts)
    if isinstance(value, Mapping):
        return {key: _with_times(each, change) for key, each in value.items()}
    if type(value) in (list, tuple):
        return type(value)(_with_times(each, change) for each in value)
    return value
