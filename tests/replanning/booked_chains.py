"""Seeded days on which progress is booked in the plan, and each new plan is replanned unchanged.

python -m tests.replanning.booked_chains 0 500    # runs more seeds than the suite does
"""

import math
from dataclasses import replace
from fractions import Fraction
from pathlib import Path

import numpy as np
import pyarrow as pa

import distsched
from distsched.model.input.precedence import steps_before
from distsched.model.input.work import Work
from distsched.model.plan.causes import Causes
from distsched.model.plan.schedule import BOOKINGS, stated_time, times_column
from distsched.model.plan.shares import job_times
from distsched.model.result import Result
from distsched.report.chart import Chart
from distsched.report.diagnosis import Diagnosis
from tests.replanning.chains import QUICK, Chain, main

PIECES = 4
ROUNDING = 1e-9


class BookedChain(Chain):
    """Each step makes four pieces, after a setup that takes as long as one."""

    def today(self):
        def work(duration):
            return Work(*[Fraction(duration, self.input.scale * (PIECES + 1))] * 2, PIECES)

        self.anchor, *self.routes = (
            route._replace(works=list(map(work, route.durations)))
            for route in (self.anchor, *self.routes)
        )
        return super().today()

    def day(self, extension):
        chance, path = self.chance, Path(self.folder, f"plan{extension}")
        rows = list(self.result.schedule.rows())
        last = max(self.ticks(row.end) for row in rows)
        self.now += math.ceil(chance.random() ** 2 * 0.6 * max(last - self.now, 1))
        distsched.write(replace(self.result, schedule=self.booked(rows)), path)
        for change in (self.add_order, self.cancel_order):
            if self.routes and chance.random() < 0.4:
                change(chance.choice(self.routes).job, rows)
        if chance.random() < 0.3:
            self.close(rows)
        today = self.today()
        plan = distsched.read_schedule(path, today)
        self.result = distsched.replan(today, plan, now=self.stated(self.now), **QUICK)
        distsched.write(self.result, path)
        self.check_booked(plan)
        self.check_saved(today, distsched.read_schedule(path, today))

    def booked(self, rows):
        """The plan with bookings for some of the rows that a job's other rows allow them for."""
        chance, instance, now = self.chance, self.result.instance, self.now
        cells = {row[:2]: row[11:15] for row in rows}
        for own in self.result.schedule.by_job().values():
            before = steps_before(instance.steps_in(own[0].job, own[0].factory))
            undone = [row for row in own if row.status != "done"]
            ready = (row for row in undone if all(e.step not in before[row.step] for e in undone))
            row = next(ready, None)
            if not row or self.ticks(row.start) >= now or chance.random() < 0.3:
                continue
            start = self.ticks(row.start)
            start = start if row.status else chance.randint(math.ceil(start), now)
            end, later = chance.randint(math.ceil(start), now), now + 3 * self.tick
            start, end, later = (stated_time(self.input, t) for t in (start, end, later))
            some = chance.randint(row.pieces_done or 0, PIECES)
            cells[row[:2]] = chance.choice(
                [
                    (start, end, some, None),
                    (start, end, PIECES, None),
                    (start, None, some, None),
                    (start, None, row.pieces_done, later),
                    (start, None, row.pieces_done, None),
                ]
            )
            following = [each for each in own if before[each.step] == (row.step,)]
            if (
                following
                and not following[0].status
                and cells[row[:2]][1]
                and chance.random() < 0.5
            ):
                cells[following[0][:2]] = (
                    end,
                    chance.choice([end, None]),
                    following[0].pieces_done,
                    None,
                )
        table = self.result.schedule.table
        table = table.drop_columns(list(set(BOOKINGS) & set(table.column_names)))
        for name, values in zip(BOOKINGS, zip(*cells.values(), strict=True), strict=True):
            column = pa.array(values) if name == "pieces done" else times_column(instance, values)
            table = (
                table.append_column(name, column) if any(v is not None for v in values) else table
            )
        return distsched.Schedule(table)

    def check_booked(self, plan):
        """What was booked is kept, and nothing else starts in the past."""
        new = {row[:2]: row for row in self.result.schedule.rows()}
        for row in (row for row in plan.rows() if row[:2] in new):
            kept = new[row[:2]]
            assert kept.status or self.ticks(kept.start) >= self.now
            assert kept.status == "done" or (kept.pieces_done or 0) == (row.pieces_done or 0)
            if row.actual_start is not None and row.actual_end is None:
                assert kept[2:5] == (*row[2:4], row.actual_start)
            if row.pieces_done == PIECES and row.actual_end is not None:
                assert (*kept[4:6], kept.status) == (row.actual_start, row.actual_end, "done")

    def check_saved(self, today, plan):
        """The file alone is valid, plays out and is drawn as planned, and needs no replanning."""
        result = Result.of(today, plan)
        assert result.cost == self.result.cost
        simulation = distsched.simulate(today, plan, runs=1, spread=0, engine="threads")
        planned, played = simulation.risks[:2]
        assert abs(played - planned).max() < 1e-6
        chart = Chart.of(result)
        causes, deliveries = Causes.of(chart.timeline), chart.timeline.jobs.delivery
        spent = job_times(result.instance, causes, list(range(len(deliveries))))
        assert np.allclose([sum(share.time for share in job.shares) for job in spent], deliveries)
        shares = Diagnosis.of(result.instance, chart, causes).shares
        assert math.isclose(sum(share.time for share in shares), chart.makespan)

        again = distsched.replan(today, plan, **QUICK)
        assert again.cost <= self.result.cost + ROUNDING
        before, after = (
            {row[:7] + row[8:] for row in each.schedule.rows() if row.status}
            for each in (self.result, again)
        )
        assert before == after


if __name__ == "__main__":
    main(BookedChain)
