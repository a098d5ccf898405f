"""Which jobs belong together as components and parents, and in which factories they can be."""

from typing import NamedTuple

import numpy as np
import numpy.typing as npt

from distsched.model.ragged import Ints

Bools = npt.NDArray[np.bool_]


class Supplies(NamedTuple):
    """An entry for each job that is a component of another. Jobs go by their numbers.

    An *assembly* is all the jobs that such entries tie together. Where a method takes `places`,
    that has a row per job, which marks the factories that can make it.
    """

    component: Ints
    parent: Ints
    leads: Bools | None = None
    """By pair of factories, whether a component gets from one to the other. None if none does."""

    def assemblies(self, jobs: int) -> Ints:
        """For each job, the first job of its assembly."""
        first = np.arange(jobs)
        while (first[self.component] != first[self.parent]).any():
            ends = first[self.component], first[self.parent]
            np.minimum.at(first, np.maximum(*ends), np.minimum(*ends))
            while (first[first] != first).any():
                first = first[first]
        return first

    def supported(self, places: Bools) -> Bools:
        """The places, without those from which a job's parent or component is out of reach."""
        places, count = places.copy(), -1
        while count != (count := int(places.sum())):
            for own, other, leads in self._ways():
                near = places[other] if leads is None else places[other] @ leads
                np.logical_and.at(places, own, near)
        return places

    def settled(self, places: Bools) -> Bools | None:
        """One of the places for each job, such that all can be made. None if there are none."""
        untried = [places]
        while untried:
            places = self.supported(untried.pop())
            counts = places.sum(axis=1)
            if (counts == 1).all():
                return places
            if counts.all():
                job, chosen = np.argmax(counts > 1), places.copy()
                chosen[job] = np.arange(places.shape[1]) == places[job].argmax()
                places[job] &= ~chosen[job]
                untried += [places, chosen]
        return None

    def among(self, jobs: Ints) -> "Supplies":
        """Those of a whole assembly, whose jobs rise, and are then numbered from 0."""
        own = np.isin(self.component, jobs)
        component, parent = (jobs.searchsorted(each[own]) for each in self[:2])
        return Supplies(component, parent, self.leads)

    def _ways(self) -> list[tuple[Ints, Ints, Bools | None]]:
        back = None if self.leads is None else self.leads.T
        return [(self.component, self.parent, back), (self.parent, self.component, self.leads)]
