from distsched.model.input.work import Work


def test_pieces_that_are_left_take_their_share_of_the_time():
    work = Work(fixed=7, per_lot=6, lot=2, quantity=10)
    assert [work.rest(done) for done in (0, 4, 10, 12)] == [30, 18, 0, 0]


def test_batch_that_is_begun_takes_as_long_as_a_full_one():
    work = Work(fixed=7, per_lot=30, lot=10, quantity=25, is_batch=True)
    assert [work.rest(done) for done in (0, 5, 24, 25)] == [90, 60, 30, 0]
