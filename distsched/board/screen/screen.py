"""Turns the desk into news for the tabs: the chart's data, the panels' markup, and the status."""

from collections.abc import Callable
from typing import Any

from jinja2 import Environment

from distsched.board.plans.fitting import now_of
from distsched.board.plans.places import Chosen
from distsched.board.plans.standing import Standing, shifted
from distsched.board.screen.drawing import Drawing
from distsched.board.screen.order import order_facts, targets
from distsched.board.screen.words import in_plain_words
from distsched.board.work.desk import Desk
from distsched.model.errors import InputError
from distsched.model.input.instance import Instance
from distsched.model.input.jobs import Step
from distsched.model.plan.schedule import Schedule
from distsched.model.result import Result
from distsched.report.lateness import late_jobs, queues
from distsched.report.page import environment
from distsched.simulation.words import wording as chances

QUESTIONS = ("promise", "advice", "risk")
SAFE = 0.95
"""A due date that is met less often than this is at risk."""
MOST_LISTED = 100
"""The most orders in a list of the side panel."""
LAST_LISTED = 5
"""How many of the last orders are listed in a plan with no due dates."""


class Screen:
    def __init__(self, desk: Desk, post: Callable[[str, object], None]) -> None:
        """`post` sends some news under a name to all tabs."""
        self._post = post
        self._drawing: Drawing | None = None
        self._shown: tuple[object, ...] = ()
        self._answers: dict[str, Any] = {}
        self._fit_to(desk.instance, desk.instance)
        self.page = self._render("page.html", name=desk.file.path.name)
        self.script = self._render("scripts/all.js")

    def current(self) -> Drawing:
        """The plan that the tabs show. Any thread may ask."""
        if self._drawing is None:
            raise InputError("There is no plan yet.")
        return self._drawing

    def order(self, job: str, step: Step) -> dict[str, object]:
        """The panel of an order with one step selected, and where that may go."""
        drawing = self.current()
        chosen, facts = Chosen.of(drawing.plan, job, step), {"risk": self._answers.get("risk")}
        panel = self._render("panels/order.html", **order_facts(drawing, chosen), **facts)
        return {"panel": panel, "targets": targets(chosen)}

    def show(self, desk: Desk) -> None:
        self._answers = dict(desk.answers)
        if desk.plan:
            self._show_plan(desk, desk.plan)
        for name in QUESTIONS:
            if answer := desk.answers.get(name):
                self._panels(name, answer=answer, most=MOST_LISTED)
            else:
                self._post(name, "")
        self._panels("notices", desk=desk)
        self._post("status", _status(desk))

    def show_progress(
        self, desk: Desk, doing: str, share: float | None, plan: Result | None, can_stop: bool
    ) -> None:
        if plan:
            self._show_plan(desk, plan)
        self._post("status", _status(desk) | {"doing": doing, "share": share, "stop": can_stop})

    def _show_plan(self, desk: Desk, plan: Result) -> None:
        """The chart goes out first, since the planner is waiting for that."""
        if self._shown == (shown := (plan, desk.revision, id(desk.saved))):
            return
        if (self._input, self._scale) != (desk.instance, plan.instance.scale):
            self._fit_to(desk.instance, plan.instance)
        self._drawing = drawing = Drawing(plan)
        self._post("plan", drawing.data() | {"revision": desk.revision})
        self._shown, standing = shown, Standing.of_plan(plan)
        saved = standing if plan.schedule is desk.saved else self._saved_standing(desk.saved)
        instance, chart = plan.instance, drawing.chart
        last = chart.timeline.jobs.delivery.argsort()[::-1][:LAST_LISTED]
        listed = chart.late[:MOST_LISTED] if instance.has_due_dates else last
        self._panels(
            *("figures", "late", "changes", "notes"),
            **{"plan": plan, "now": now_of(plan), "standing": standing, "saved": saved},
            listed=late_jobs(instance, chart, drawing.causes, listed.tolist()),
            soonest=drawing.soonest,
            shifted=shifted(instance, saved, standing) if saved else [],
            most=MOST_LISTED,
        )

    def _fit_to(self, given: Instance, instance: Instance) -> None:
        """Set up the templates for an input, in the ticks of a plan's own `instance`."""
        self._input, self._scale, self._instance = given, instance.scale, instance
        self._templates = _templates(instance)
        self._saved: tuple[Schedule | None, Standing | None] = None, None

    def _saved_standing(self, saved: Schedule | None) -> Standing | None:
        if saved is not self._saved[0]:
            self._saved = saved, Standing.of(self._instance, saved) if saved else None
        return self._saved[1]

    def _panels(self, *names: str, **facts: object) -> None:
        for name in names:
            self._post(name, self._render(f"panels/{name}.html", **facts))

    def _render(self, template: str, **facts: object) -> str:
        return self._templates.get_template(template).render(**facts)


def _templates(instance: Instance) -> Environment:
    templates = environment(instance, __package__)
    templates.filters["plainly"] = in_plain_words
    templates.globals.update(chances=chances, queues=queues, safe=SAFE)
    return templates


def _status(desk: Desk) -> dict[str, object]:
    return {
        "message": in_plain_words(desk.message),
        "by": desk.by,
        "saved": desk.is_saved,
        "undo": desk.done[-1].label if len(desk.done) > 1 else None,
        "redo": desk.undone[-1].label if desk.undone else None,
    }
