import pytest

from fem.threads import parallel_map


@pytest.fixture(autouse=True)
def _three_threads(monkeypatch):
    monkeypatch.setenv("SPONT_THREADS", "3")


def test_jobs_may_share_out_jobs_of_their_own():
    sums = parallel_map(lambda n: sum(parallel_map(lambda k: k * n, range(5))), range(40))
    assert sums == [10 * n for n in range(40)]


def test_an_error_in_any_job_reaches_the_caller():
    with pytest.raises(ZeroDivisionError):
        parallel_map(lambda n: 1 / (n - 17), range(40))
