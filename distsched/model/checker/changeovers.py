"""The changeover that a machine needs, looked up in the plant's own rows."""

from collections import defaultdict

from distsched.model.input.plant import Changeover, Plant, scopes


class ChangeoverRules:
    def __init__(self, plant: Plant) -> None:
        self._rules: dict[tuple[str | None, ...], list[Changeover]] = defaultdict(list)
        for rule in plant.changeovers:
            self._rules[rule.factory, rule.machine, rule.earlier, rule.later].append(rule)
        self._scopes = {key[:2] for key in self._rules}

    def ticks(self, factory: str, machine: str, earlier: str, later: str) -> int:
        """The duration of the fitting row with the fewest blanks, or of those the longest."""
        pairs: list[tuple[str | None, str | None]] = [(earlier, later)]
        if earlier != later:
            pairs += [(earlier, None), (None, later), (None, None)]
        fitting = (
            rule
            for scope in self._scopes.intersection(scopes(factory, machine))
            for pair in pairs
            for rule in self._rules.get(scope + pair, ())
        )
        return max(((-rule.blanks, rule.duration) for rule in fitting), default=(0, 0))[1]
