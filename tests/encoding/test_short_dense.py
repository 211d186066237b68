import numpy as np
import pytest

from spacy_nivre.encoding.short_dense import ShortDense, can_run

pytestmark = pytest.mark.skipif(not can_run(32, 16), reason="it needs AVX2")


def outputs_of(weights, biases, inputs):
    outputs = np.full((len(inputs), len(weights)), np.nan, np.float32)
    ShortDense(weights, biases)(inputs, outputs)
    return outputs


@pytest.mark.parametrize("n_rows", [1, 6, 131])
def test_it_is_near_the_product_of_floats(n_rows):
    random = np.random.default_rng(0)
    weights, inputs = (random.standard_normal((n, 3072), np.float32) for n in (80, n_rows))
    biases = np.arange(80, dtype=np.float32)
    right = inputs @ weights.T + biases
    assert np.abs(outputs_of(weights, biases, inputs) - right).max() < 0.005 * right.std()


def test_the_largest_products_do_not_overflow():
    rows = np.zeros((16, 3072), np.float32)
    rows[0], rows[1, 5], rows[2, :2] = 3, -1e6, 1
    assert np.allclose(outputs_of(rows, np.zeros(16, np.float32), rows), rows @ rows.T, rtol=0.01)


def test_too_little_room_is_refused():
    dense = ShortDense(np.ones((16, 32), np.float32), np.zeros(16, np.float32))
    with pytest.raises(ValueError):
        dense(np.ones((2, 32), np.float32), np.empty((1, 16), np.float32))
