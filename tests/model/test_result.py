from distsched import generate, solve


def summary(jobs, factories):
    instance = generate(jobs, 10).with_factories(factories)
    return str(solve(instance, algorithm="as", iterations=1, engine="threads"))


def test_the_summary_lists_jobs_in_the_inputs_order_and_cuts_a_long_list():
    assert f"jobs (30): {', '.join(map(str, range(1, 21)))} …\n" in summary(30, 1)


def test_among_many_factories_the_summary_shows_the_slowest_and_says_so():
    text = summary(30, 25)
    assert text.count("Factory ") == 20
    assert "These are the 20 slowest of 25 factories." in text
