"""Keeping what is about to start."""

from collections.abc import Sequence

from distsched.model.time.hours import MachineHours
from distsched.replanning.kept.stations import StationRecords
from distsched.replanning.operations import Operation, OperationKey, Routings


def frozen(
    routings: Routings,
    calendars: MachineHours,
    stations: StationRecords,
    plan: Sequence[Operation],
    begun: Sequence[Operation],
    window: range,
) -> list[Operation]:
    """The operations that can still start as planned within a window from now.

    One that is delayed is frozen only if such an operation follows it on its station or in its
    job. So a freeze never makes a delayed operation lose its turn to the next one.
    """
    pusher = _Pusher(routings, calendars, stations.copy(), begun, window)
    keys, pushed, needed = {each.key for each in begun}, [], set[OperationKey]()
    for planned in plan:
        if (
            planned.start < window.stop
            and planned.key not in keys
            and (new := pusher.push(planned))
        ):
            pushed.append(new)
            if new.start == planned.start:
                needed.add(new.key)
    for operation in reversed(pushed):
        if operation.key in needed:
            needed.update(pusher.follows[operation.key])
    return [operation for operation in pushed if operation.key in needed]


class _Pusher:
    """It times the plan's operations again, in their order and none earlier than planned."""

    def __init__(
        self,
        routings: Routings,
        calendars: MachineHours,
        stations: StationRecords,
        begun: Sequence[Operation],
        window: range,
    ) -> None:
        self._routings, self._calendars, self._stations = routings, calendars, stations
        self._window = window
        self._last: dict[object, Operation] = {each.job: each for each in begun}
        self.follows: dict[OperationKey, list[OperationKey]] = {}

    def push(self, planned: Operation) -> Operation | None:
        """None if it cannot start within the window."""
        mode, stations = planned.mode, self._stations
        if not (mode and self._routings.has_station(planned) and self._is_next(planned)):
            return None
        hours, changeover = self._calendars.hours(planned.factory, planned.machine), 0
        earliest = max(planned.start, self._window.start, self._arrival(planned))
        if mode.duration:
            place = planned.factory, planned.machine, planned.station or 1
            setting_up = hours.span(
                stations.ready(place), stations.changeover_left(place, mode.family)
            )
            if setting_up is None:
                return None
            earliest, changeover = (
                max(earliest, setting_up[1]),
                stations.changeover(place, mode.family),
            )
        span = hours.span(earliest, mode.duration)
        if span is None or span[0] >= self._window.stop:
            return None
        new = planned._replace(start=span[0], end=span[1], changeover=changeover, status=None)
        queue = stations.queue_of(new)
        new = new._replace(station=queue[2] if queue else None)
        owners = [new.job, queue] if queue else [new.job]
        self.follows[new.key] = [self._last[each].key for each in owners if each in self._last]
        self._last |= dict.fromkeys(owners, new)
        stations.take(new)
        return new

    def _is_next(self, planned: Operation) -> bool:
        """Whether all its job's earlier steps are kept, in its factory."""
        last, steps = (
            self._last.get(planned.job),
            self._routings.steps(planned.job, planned.factory),
        )
        left = (step for step in steps if not last or step > last.step)
        return next(left, None) == planned.step and (last or planned).factory == planned.factory

    def _arrival(self, planned: Operation) -> int:
        instance, last = self._routings.instance, self._last.get(planned.job)
        release = instance.routes.release[instance.route_index(planned.job, planned.factory)]
        return max(int(release), last.done if last else 0)
