"""Calls in a child process."""

import sys

import pytest

from spont.child_process import ChildDied, ChildProcess, notify_parent, started


def test_a_child_process_gives_its_answer_its_error_or_its_death():
    with (
        started(divmod, 7, 2) as answer,
        started(divmod, 7, 0) as error,
        started(sys.exit, 4) as death,
    ):
        assert answer() == (3, 1)
        for wait, raised in (error, ZeroDivisionError), (death, ChildDied):
            with pytest.raises(raised):
                wait()


def test_a_death_gives_the_status_and_the_last_line_of_output():
    with started(sys.exit, "first\nlast") as answer, pytest.raises(ChildDied) as raised:
        answer()
    assert (raised.value.status, raised.value.last_error) == (1, "last")


def test_one_child_makes_many_calls_whatever_they_print_and_however_large_they_are():
    child, notices, large = ChildProcess({}), [], b"spont: answer\n" * 100_000
    calls = [(print, "spont: answer"), (bytes, large), (notify_parent,)]
    answers = []
    try:
        for call in calls:
            child.send(*call)
            answers.append(child.answer(lambda: notices.append(len(answers))))
    finally:
        child.close()
    assert answers == [None, large, None] and notices == [2]
