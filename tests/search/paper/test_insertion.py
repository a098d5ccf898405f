import numpy as np

from distsched import Instance
from distsched.search.paper.insertion import fill_idle_intervals
from distsched.search.paper.tours import TourShop, time_tour
from tests.plants import route


def starts_after_insertion(*routes):
    """The tour takes the jobs one after another."""
    shop = TourShop.of(Instance.of(routes).routes)
    start = np.zeros_like(shop.route)
    time_tour(shop, np.arange(len(start)), start)
    fill_idle_intervals(shop, start)
    return start.tolist()


A = route("A", ("M", 5), ("N", 2))  # leaves N idle until 5


def test_last_job_moves_into_an_idle_interval_that_holds_it():
    assert starts_after_insertion(A, route("B", ("N", 5))) == [0, 5, 0]


def test_an_interval_that_is_too_short_is_passed_over():
    assert starts_after_insertion(A, route("B", ("N", 6))) == [0, 5, 7]


def test_an_operation_does_not_start_before_its_jobs_previous_one_ends():
    assert starts_after_insertion(A, route("B", ("O", 3), ("N", 3))) == [0, 5, 0, 7]


def test_last_job_goes_first_and_the_others_follow():
    jobs = route("B", ("N", 3)), route("C", ("N", 2)), route("D", ("N", 3))
    assert starts_after_insertion(A, *jobs) == [0, 5, 7, 3, 0]
