"""Between clock time and a station's working time, in which durations simply add."""

from bisect import bisect_right
from itertools import accumulate

from distsched.model.time.calendars import ENDLESS


class Calendar:
    def __init__(self, begins: list[int], ends: list[int], lasts: bool) -> None:
        """The last of the windows is endless, but work may go there only if it `lasts`."""
        self.begins, self.ends = begins, ends
        lengths = (end - begin for begin, end in zip(begins, ends, strict=True))
        self.worked = [0, *accumulate(lengths)]
        """The working time before each window."""
        self.capacity = self.worked[-1 if lasts else -2]

    def open_from(self, moment: int) -> "Calendar":
        """A calendar like this one that never closes after the given moment."""
        if self is ALWAYS:
            return self
        kept = min(bisect_right(self.ends, moment), len(self.ends) - 1)
        begins = [*self.begins[:kept], min(self.begins[kept], moment)]
        return Calendar(begins, [*self.ends[:kept], ENDLESS], True) if begins[-1] else ALWAYS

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
