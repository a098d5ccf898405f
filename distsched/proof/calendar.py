"""Between clock time and the working time of a station or a unit, in which durations simply add."""

from bisect import bisect_left, bisect_right
from itertools import accumulate

from distsched.model.time.calendars import ENDLESS


class Calendar:
    def __init__(self, begins: list[int], ends: list[int], lasts: bool) -> None:
        """The last of the windows is endless, but work may go there only if it `lasts`."""
        self.begins, self.ends, self._lasts = begins, ends, lasts
        lengths = (end - begin for begin, end in zip(begins, ends, strict=True))
        self.worked = [0, *accumulate(lengths)]
        """The working time before each window."""
        self.capacity = self.worked[-1 if lasts else -2]
        self._shared: dict[Calendar, Calendar] = {}

    def open_from(self, moment: int) -> "Calendar":
        """A calendar like this one that never closes after the given moment."""
        if self is ALWAYS:
            return self
        kept = min(bisect_right(self.ends, moment), len(self.ends) - 1)
        begins = [*self.begins[:kept], min(self.begins[kept], moment)]
        return Calendar(begins, [*self.ends[:kept], ENDLESS], True) if begins[-1] else ALWAYS

    def beside(self, other: "Calendar") -> "Calendar":
        """The calendar that is open while both are."""
        if self is ALWAYS or other is ALWAYS:
            return other if self is ALWAYS else self
        if other not in self._shared:
            shared = [
                (max(begin, other.begins[at]), min(end, other.ends[at]))
                for begin, end in zip(self.begins, self.ends, strict=True)
                for at in range(bisect_right(other.ends, begin), bisect_left(other.begins, end))
            ]
            begins, ends = map(list, zip(*shared, strict=True))
            self._shared[other] = Calendar(begins, ends, self._lasts and other._lasts)
        return self._shared[other]

    def fit(self, work: int, duration: int) -> int:
        """The first working time from `work` on at which that duration passes with no pause."""
        while self.end(work + duration) - self.start(work) > duration:
            work = self.worked[self.window(work) + 1]
        return work

    def work(self, moment: int) -> int:
        """The working time before a moment."""
        window = bisect_right(self.begins, moment) - 1
        if window < 0:
            return 0
        return self.worked[window] + min(moment, self.ends[window]) - self.begins[window]

    def window(self, work: int) -> int:
        """The number of the window in which work goes on after so much working time."""
        return bisect_right(self.worked, work) - 1

    def start(self, work: int) -> int:
        window = self.window(work)
        return self.begins[window] + work - self.worked[window]

    def end(self, work: int) -> int:
        """When so much working time is over."""
        return self.start(work - 1) + 1 if work else 0


ALWAYS = Calendar([0], [ENDLESS], True)
