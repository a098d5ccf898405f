"""What a `ProofShop` is made of. Times are in its unit."""

from typing import NamedTuple

from distsched.model.arrays.shop_floor import NO_FAMILY
from distsched.proof.calendar import Calendar


class Station(NamedTuple):
    free: int
    """When it can take new work, in working time."""
    family: int


class Centre(NamedTuple):
    """One factory's machine, or where its stations' calendars differ, a run of those that agree."""

    calendar: Calendar
    rules: dict[tuple[int, int, int], tuple[int, int]]
    """For an attribute and two of its values, how exact the changeover's rule is, and its time."""
    traits: list[list[int]]
    """Each family's value of each attribute. Where it is empty, a family is its only value."""
    unlimited: bool
    stations: list[Station]
    skipped: int
    """How many of the machine's stations come before these."""

    def changeover(self, earlier: int, later: int) -> int:
        if earlier == NO_FAMILY or not self.rules:
            return 0
        if not self.traits:
            return self._change(0, earlier, later)
        values = enumerate(zip(self.traits[earlier], self.traits[later], strict=True))
        return sum(self._change(at, *pair) for at, pair in values if NO_FAMILY not in pair)

    def earliest(self, station: Station, family: int) -> int:
        """The working time at which a station can take up a family."""
        return station.free + self.changeover(station.family, family)

    def _change(self, attribute: int, old: int, new: int) -> int:
        pairs = [(old, new)]
        if old != new:
            pairs += [(old, NO_FAMILY), (NO_FAMILY, new), (NO_FAMILY, NO_FAMILY)]
        return max(self.rules.get((attribute, *pair), (-5, 0)) for pair in pairs)[1]


class Gang(NamedTuple):
    """Those of a factory's units that nothing tells apart."""

    factory: int
    units: tuple[int, ...]
    """Their places in the factory's `Staff`, from 0."""
    ready: int


class Tie(NamedTuple):
    """What an option waits for on its own route."""

    operation: int | None
    """The step that it follows, or None for begun work."""
    arrival: int
    """When the last pieces of begun work arrive."""
    last: int | None
    """The working time that must be left when the last pieces arrive. None without overlap."""


class Option(NamedTuple):
    """One of an operation's modes, in one factory, with units of certain calendars."""

    operation: int
    route: int
    factory: int
    mode: int
    centre: int
    needs: tuple[tuple[Gang, ...], ...]
    """For each need, those who may meet it."""
    calendar: Calendar
    """When its station and its units are all at work."""
    duration: int
    wait: int
    family: int
    earliest: int
    station: int
    """The number, from 1, of its centre's station that it is pinned to, or else 0."""
    is_pinned: bool
    """Whether its start is pinned."""
    is_unbroken: bool
    lead: int | None
    """The working time until it has made the pieces that it sends ahead, if it sends any."""
    ties: tuple[Tie, ...]
    components: tuple[int, ...]
    """The jobs that must have arrived."""


class Way(NamedTuple):
    """A route, with the factories in which its job takes it."""

    job: int
    factories: list[int]
    release: int
    shipping: int
    due: int | None
    weight: int
    steps: list[list[Option]]
    """Each comes after those that it follows."""


class Choice(NamedTuple):
    """An option, with what it may hold. Of several stations or units, it takes the first free."""

    option: Option
    station: int | None = None
    units: tuple[tuple[int, ...], ...] = ()
    """For each need, some of the units that may meet it. By default, all of them."""


class Booking(NamedTuple):
    """An operation of a schedule."""

    option: Option
    station: int
    start: int
    end: int
    changeover: int
    units: tuple[int, ...] = ()

    @property
    def done(self) -> int:
        return self.end + self.option.wait

    def moment(self, work: int) -> int:
        """The moment at which it goes on after so much of its working time."""
        calendar = self.option.calendar
        return calendar.start(calendar.work(self.start) + work)

    @property
    def sent(self) -> int:
        """When the first pieces reach the next step."""
        if (lead := self.option.lead) is None:
            return self.done
        return (self.moment(lead - 1) + 1 if lead else self.start) + self.option.wait
