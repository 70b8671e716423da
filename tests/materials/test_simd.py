import numba
import numpy as np
import pytest

from materials.simd import load, sqrt, store, total


@numba.njit
def mixed(a, b, out):
    x, y = load(a, 1, 10), load(b, 0, 10)
    store(out, 2, min(sqrt(x * x + 2.0 * y), 1.5) - max(x, y) / (3 - y))
    return total(x - 1)


@pytest.mark.parametrize("precision", [np.float32, np.float64])
def test_vectors_calculate_as_numpy_does_and_write_only_their_own_entries(precision):
    a, b = np.random.default_rng(0).random((2, 12))
    out, x, y = np.full(14, 9, precision), a[1:11], b[:10]
    assert mixed(a, b, out) == pytest.approx((x - 1).sum())
    expected = np.minimum(np.sqrt(x * x + 2 * y), 1.5) - np.maximum(x, y) / (3 - y)
    assert out == pytest.approx([9, 9, *expected, 9, 9], rel=1e-6)


def test_an_array_with_gaps_is_refused():
    with pytest.raises(numba.TypingError):
        numba.njit(lambda values: total(load(values, 0, 4)))(np.arange(16.0)[::2])
