"""Causing faults in the middle of a search."""

import warnings

import distsched
from distsched.model.errors import DistschedWarning
from tests.runtime.ray.processes import PATIENCE


class Saboteur:
    """A progress callback. It causes each fault once the search has got over the one before.

    After the last recovery it ends the search as Ctrl-C would.
    """

    def __init__(self, *faults):
        self.makespans = []
        self._faults = list(faults)
        self._caused = 0
        self._iterations_at_warning = 0
        self._caught = []

    @property
    def warnings(self):
        return [str(each.message) for each in self._caught if each.category is DistschedWarning]

    def solve(self, instance, **options):
        with warnings.catch_warnings(record=True) as self._caught:
            warnings.simplefilter("always")
            return distsched.solve(instance, time_limit=PATIENCE, progress=self, **options)

    def __call__(self, progress):
        self.makespans.append(progress.makespan)
        if sum("Going on" in text for text in self.warnings) < self._caused:
            self._iterations_at_warning = progress.iterations
        elif progress.iterations > self._iterations_at_warning:
            if self._caused == len(self._faults):
                raise KeyboardInterrupt
            self._caused += 1
            self._faults[self._caused - 1]()
