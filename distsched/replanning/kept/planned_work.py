"""How much working time a plan gave an operation.

A plan does not hold the input that it was made for. Where an operation's times do not fit today's
duration, either that has changed or the calendar has, and the times have to tell which.
"""

from collections.abc import Set

from distsched.formats.problems import warn
from distsched.model.input.instance import Instance
from distsched.model.input.rules import Closure
from distsched.model.phrases import plain
from distsched.model.time.hours import MachineHours
from distsched.replanning.operations import Operation


def planned_work(instance: Instance, calendars: MachineHours, row: Operation) -> int:
    """The working time that a begun row needs in all, whatever closures have come since."""

    def worked(without: Set[Closure]) -> int:
        return row.hours(calendars, without).between(row.start, row.end)

    closures = row.closures(calendars)
    during = {c for c, shut in closures.items() if shut.start < row.end and row.start < shut.stop}
    # No plan starts or ends work in a closure that it knows. Real work may have started in one.
    moments = [row.end - 1] if row.status else [row.start, row.end - 1]
    new = {closure for closure in during if any(time in closures[closure] for time in moments)}
    if row.mode:
        today = row.mode.duration
        if today in (worked(new), worked(during), *(worked({*new, each}) for each in during)):
            return today
        if row.status and worked(set()) <= today <= worked(during):  # a breakdown lasts longer
            return today
        shifts = row.hours(calendars, during)
        if not row.status and shifts.span(row.start, worked(during)) != (row.start, row.end):
            return today
    if not row.status:  # A closure of its own is likely a breakdown, and a wider one a holiday.
        own = (closure for closure in instance.plant.closures if closure.machine == row.machine)
        likely = during & {closure._replace(machine=None, factory=None) for closure in own}
        likely |= during - set(row._replace(units=()).closures(calendars))
        if row.mode and during - new:
            warn(
                f"{row} has begun, but its duration has changed and its machine closes meanwhile. "
                f"It is taken to need {plain(instance.time(worked(new | likely)))} "
                f"{instance.unit} of work in all."
            )
        new |= likely
    return worked(new)
