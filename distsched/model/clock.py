"""The dates of a dated plan, in which a tick is a second."""

from bisect import bisect_left
from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import UTC, datetime, timedelta, tzinfo
from functools import cached_property

EPOCH = datetime(1970, 1, 1, tzinfo=UTC)
SECOND = timedelta(seconds=1)
DAY = 86_400
WEEK = 7 * DAY
MAX_YEARS = 99
"""How long after the start a job may be released or end. The checker allows a year more."""


@dataclass(frozen=True)
class Clock:
    """Converts between ticks and dates.

    A date without an offset is in its factory's zone, or in the plan's if no factory is named.
    """

    start: datetime
    """The date of tick 0."""
    zone: tzinfo | None = None
    """The plan's time zone. It is None only if there is none anywhere: clocks never change."""
    zones: Mapping[str, tzinfo] = field(default_factory=dict)
    """The time zones of the factories that have their own."""

    @cached_property
    def origin(self) -> int:
        """The start, in seconds since 1970."""
        return self._seconds(self.start, None)

    def zone_of(self, factory: str | None) -> tzinfo:
        return self.zones.get(factory or "") or self.zone or UTC

    def ticks(self, moment: datetime, factory: str | None = None) -> int:
        """The tick of a date.

        In a repeated hour, its `fold` says which reading it is. A time that the clocks skip is the
        moment at which they change.
        """
        return self._seconds(moment, factory) - self.origin

    def moment(self, ticks: int, factory: str | None = None) -> datetime:
        """A tick's date in that factory, with its zone if the plan has any."""
        moment = (EPOCH + (self.origin + int(ticks)) * SECOND).astimezone(self.zone_of(factory))
        return moment if self.zone else moment.replace(tzinfo=None)

    def text(self, ticks: int, factory: str | None = None) -> str:
        """A tick's date in that factory, for people: Mon 2027-01-04 08:00."""
        moment = self.moment(ticks, factory)
        return f"{moment:%a %Y-%m-%d %H:%M}" + (f":{moment:%S}" if moment.second else "")

    def _seconds(self, moment: datetime, factory: str | None) -> int:
        if moment.tzinfo is None:
            moment = moment.replace(tzinfo=self.zone_of(factory))
        first, second = ((moment.replace(fold=fold) - EPOCH) // SECOND for fold in (0, 1))
        if first <= second:  # Only a skipped time has its two readings the other way round.
            return second if moment.fold else first
        zone, changed = moment.tzinfo, moment.replace(fold=1).utcoffset()

        def has_changed(seconds: int) -> bool:
            return (EPOCH + seconds * SECOND).astimezone(zone).utcoffset() == changed

        return second + bisect_left(range(second, first), True, key=has_changed)
