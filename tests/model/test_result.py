from dataclasses import replace

from distsched import generate, solve
from distsched.model.input.instance import Instance
from distsched.model.input.jobs import Order, Route
from tests.report.plans import dispatched, replanned, two_plants, workshop


def summary(jobs, factories):
    instance = generate(jobs, 10).with_factories(factories)
    return str(solve(instance, algorithm="as", iterations=1, engine="threads"))


def test_the_summary_lists_jobs_in_the_inputs_order_and_cuts_a_long_list():
    assert f"jobs (30): {', '.join(map(str, range(1, 21)))} …\n" in summary(30, 1)


def test_among_many_factories_the_summary_shows_the_slowest_and_says_so():
    text = summary(30, 25)
    assert text.count("Factory ") == 20
    assert "These are the 20 slowest of 25 factories." in text


def test_the_papers_problem_is_summed_up_in_bare_numbers():
    assert str(two_plants()).splitlines() == [
        "Factory Porto: makespan 5, jobs (1): Hub",
        "Factory Lyon: makespan 20, jobs (2): Axle, Frame",
        "Factory Oslo: makespan 0, jobs (0): none",
        "Cmax 20, lower bound 14, gap 42.86% (feasible)",
    ]


def test_a_dated_plan_is_summed_up_in_dates_late_jobs_and_its_objective():
    *lines, cost = str(workshop()).splitlines()
    assert lines == [
        "Factory Lyon: 2 jobs, last delivery Wed 2027-01-06 16:00",
        "Factory Ohio: 1 job, last delivery Mon 2027-01-04 16:00",
        "1 of 3 jobs is late:",
        "  Frame by 1 d 16 h: due Mon 2027-01-04 24:00, delivered Wed 2027-01-06 16:00",
        "Finish Wed 2027-01-06 16:00 (all dates in Europe/Paris time), Cmax 56 hours",
    ]
    assert cost.startswith("Weighted tardiness 80 hours, lower bound ")


def test_jobs_that_are_late_under_makespan_bring_the_offer_of_tardiness():
    assert "--objective tardiness" in str(workshop("makespan"))
    assert "--objective" not in str(workshop("flow-time"))


def test_of_a_thousand_late_jobs_the_summary_names_the_five_latest():
    routes = [Route(str(job), [1], ["Saw"], [1]) for job in range(1, 1001)]
    instance = Instance.of(routes, orders={route.job: Order(due=0) for route in routes})
    lines = str(dispatched(instance)).splitlines()
    assert lines[1:3] == [
        "1,000 of 1,000 jobs are late, most of all:",
        "  1000 by 1000: due 0, delivered 1000",
    ]
    assert len(lines) == 9


def test_the_summary_says_when_no_job_is_late():
    instance = Instance.of([Route("A", [1], ["Saw"], [3])], orders={"A": Order(due=3)})
    assert "No job is late." in str(dispatched(instance)).splitlines()


def test_a_replanning_is_summed_up_with_its_changed_jobs():
    assert str(replanned()).splitlines()[2:8] == [
        "Replanned from Mon 2027-01-04 11:30, with 2 operations begun or frozen.",
        "Jobs: 1 in another factory, 1 cancelled, 1 later.",
        "Operations: 1 in another factory, 1 cancelled, 2 later.",
        "  Hub moves from Lyon to Ohio",
        "  Cog is cancelled",
        "  Frame ends 2 h later",
    ]


def test_the_summary_says_who_proved_a_plan_and_where_a_proof_could_be_tried():
    proved = replace(two_plants(), stop_reason="optimal", proved_by="cp-sat")
    assert "stopped because CP-SAT proved it optimal." in str(proved)
    assert "distsched[proof]" not in str(proved)
    assert "distsched[proof]" in str(replace(proved, proved_by=None, proof_missed=True))
