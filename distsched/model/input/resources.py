"""People and tools: their units, what each can do, and which of them can work together."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple, TypeVar

MAX_NEEDS = 64
"""The most units that one step may hold."""

Member = TypeVar("Member")


class Unit(NamedTuple):
    """One of a resource's identical people or tools."""

    resource: str
    number: int = 1


class Staff(NamedTuple):
    """The units of one factory. A timetable knows each by its place in `units`, from 1."""

    units: tuple[Unit, ...]
    names: tuple[str, ...]
    """Each unit as a schedule names it: `Anna`, or where there are several, `Fitter #2`."""
    able: dict[str, list[int]]
    """By resource or skill, the places in `units`, from 0, of those that answer to it."""

    @classmethod
    def of(cls, resources: Iterable[tuple[str, int, Sequence[str]]]) -> "Staff":
        """From each resource's name, count and skills."""
        units, names, able = list[Unit](), list[str](), dict[str, list[int]]()
        for name, count, skills in resources:
            for need in dict.fromkeys([name, *skills]):
                able.setdefault(need, []).extend(range(len(units), len(units) + count))
            units += (Unit(name, number + 1) for number in range(count))
            names += [name] if count == 1 else (f"{name} #{n + 1}" for n in range(count))
        return cls(tuple(units), tuple(names), able)

    def team(self, needs: Sequence[str], among: Iterable[int] | None = None) -> list[int] | None:
        """A different unit for each need, of all or only of those `among`, or else None."""
        able = [self.able.get(need, []) for need in needs]
        if among is not None:
            given = list(among)
            able = [[unit for unit in given if unit in own] for own in able]
        return matching(able)

    def cell(self, units: Iterable[int]) -> str | None:
        """Some units as a schedule's column `resources` lists them."""
        return ", ".join(self.names[unit] for unit in units) or None

    def listed(self, cell: str | None) -> tuple[list[int], list[str]]:
        """The units that such a cell lists, and the names in it that are no unit's.

        A name may have a comma in it, so the longest run of parts that is a name is taken.
        """
        parts = [part.strip() for part in (cell or "").split(",") if part.strip()]
        number = self._places() if parts else {}
        units, unknown = [], []
        while parts:
            runs = (n for n in range(len(parts), 0, -1) if _plain(",".join(parts[:n])) in number)
            if length := next(runs, 0):
                units.append(number[_plain(",".join(parts[:length]))])
            else:
                unknown.append(parts[0])
            del parts[: length or 1]
        return units, unknown

    def _places(self) -> dict[str, int]:
        """A first unit is `Anna` and `Anna #1` alike, so a plan outlasts a change of the count."""
        firsts = ((place, u.resource) for place, u in enumerate(self.units) if u.number == 1)
        others = {_plain(name + tail): place for place, name in firsts for tail in ("", " #1")}
        return others | {_plain(name): place for place, name in enumerate(self.names)}


def matching(able: Sequence[Sequence[Member]]) -> list[Member] | None:
    """A different member from each list, or None. Earlier members are preferred."""
    holder: dict[Member, int] = {}

    def serve(need: int, tried: set[Member]) -> bool:
        for member in sorted(able[need], key=holder.__contains__):
            if member not in tried:
                tried.add(member)
                if member not in holder or serve(holder[member], tried):
                    holder[member] = need
                    return True
        return False

    if not all(serve(need, set()) for need in range(len(able))):
        return None
    return sorted(holder, key=holder.__getitem__)


def _plain(name: str) -> str:
    return ",".join(part.strip() for part in name.split(","))
