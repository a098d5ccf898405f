"""The changeover that a machine needs, looked up in the plant's own rows."""

from collections import defaultdict

from distsched.model.input.plant import Plant
from distsched.model.input.rules import Changeover, scopes


class ChangeoverRules:
    def __init__(self, plant: Plant) -> None:
        self._plant = plant
        self._rules: dict[tuple[str | None, ...], list[Changeover]] = defaultdict(list)
        for rule in plant.changeovers:
            key = rule.factory, rule.machine, rule.earlier, rule.later, rule.attribute
            self._rules[key].append(rule)
        self._scopes = {key[:2] for key in self._rules}

    def ticks(self, factory: str, machine: str, earlier: str, later: str) -> int:
        """The changes of the family and of each attribute, added up. A blank needs none."""
        plant, places = self._plant, self._scopes.intersection(scopes(factory, machine))
        total = 0
        for attribute, old, new in zip(
            (None, *plant.attributes), plant.traits(earlier), plant.traits(later), strict=True
        ):
            if old is not None and new is not None:
                total += self._change(places, attribute, old, new)
        return total

    def _change(
        self, places: set[tuple[str | None, ...]], attribute: str | None, old: str, new: str
    ) -> int:
        """The duration of the fitting row with the fewest blanks, or of those the longest."""
        pairs: list[tuple[str | None, str | None]] = [(old, new)]
        if old != new:
            pairs += [(old, None), (None, new), (None, None)]
        keys = ((*place, *pair, attribute) for place in places for pair in pairs)
        fitting = (rule for key in keys for rule in self._rules.get(key, ()))
        return max(((-rule.blanks, rule.duration) for rule in fitting), default=(0, 0))[1]
