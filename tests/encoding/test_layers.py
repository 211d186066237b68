"""The compiled layers, against plain NumPy."""

import numpy as np
import pytest

from spacy_nivre.encoding import layers
from spacy_nivre.encoding.layers import Dense, Recurrent

RANDOM = np.random.default_rng(0)


@pytest.fixture(params=["plain", "avx2", "avx-vnni", "avx512", "neon", "neon-dot"])
def instructions(request):
    if request.param not in layers.INSTRUCTIONS:
        pytest.skip(f"this CPU has no {request.param}")
    layers.use_instructions(request.param)
    yield
    layers.use_instructions(layers.INSTRUCTIONS[-1])


def dense(n_inputs, n_outputs):
    weights = RANDOM.integers(-127, 128, (n_outputs, n_inputs), np.int8)
    scales, biases = RANDOM.random((2, n_outputs), np.float32)
    return Dense(weights, scales / np.float32(100), biases)


def activations(*shape):
    return RANDOM.integers(0, 129, shape, np.uint8)


def apply(layer, inputs, base=None):
    weights, scales, biases = layer.fields.values()
    sums = (inputs.astype(int) - 64) @ weights.T.astype(int)
    return sums.astype(np.float32) * (scales / 64) + (biases if base is None else base)


def squash(x):
    x = x.clip(-3, 3)
    return x * (27 + x * x) / (27 + 9 * x * x)


def sweep(layer, sums):
    memory, outputs = 0, [np.full(layer.n_inputs, 64)]
    for row in sums:
        keep, fresh, show = np.split(apply(layer, outputs[-1], row), 3)
        keep, show = (0.5 + 0.5 * squash(x / 2) for x in (keep, show))
        memory = keep * memory + (1 - keep) * squash(fresh)
        outputs.append(np.floor(show * memory * 64 + 64.5))
    return np.array(outputs[1:])


@pytest.mark.parametrize("n_words", [*range(10), 17])
@pytest.mark.parametrize("n_outputs", [5, 21, 48, 60, 80])
def test_a_dense_layer_is_exact(instructions, n_words, n_outputs):
    layer, inputs = dense(36, n_outputs), activations(n_words, 40)
    assert np.array_equal(layer(inputs)[:, :n_outputs], apply(layer, inputs[:, 4:]))


@pytest.mark.parametrize("weight", [-127, 127])
def test_the_largest_products_do_not_overflow(instructions, weight):
    layer = Dense(np.full((1, 256), weight, np.int8), *np.float32([[1], [0]]))
    assert layer(np.full((1, 256), 128, np.uint8))[0, 0] == 256 * weight


def test_a_recurrent_layer_reads_both_ways(instructions):
    entry, forward, backward = layer = dense(32, 96), dense(16, 48), dense(16, 48)
    inputs = activations(7, 32)
    ahead, behind = np.hsplit(apply(entry, inputs), 2)
    expected = np.hstack([inputs, sweep(forward, ahead), sweep(backward, behind[::-1])[::-1]])
    assert np.abs(Recurrent([layer])(inputs, np.int32([0, 7])) - expected).max() <= 1


def test_neither_the_batch_nor_the_instructions_change_a_vector(instructions):
    network = Recurrent([(dense(96, 288), dense(48, 144), dense(48, 144)) for _ in range(2)])
    lengths = [5, 0, 1, 12, 12, 3, 30, *range(40, 48), 300]
    sentences = [activations(length, 96) for length in lengths]
    together = network(np.vstack(sentences), np.cumsum([0, *lengths], dtype=np.int32))
    layers.use_instructions("plain")
    alone = [network(each, np.int32([0, len(each)])) for each in sentences]
    assert np.array_equal(together, np.vstack(alone))


def test_shapes_are_checked():
    with pytest.raises(ValueError, match="do not fit"):
        Recurrent([(dense(32, 96), dense(16, 48), dense(32, 48))])
    with pytest.raises(ValueError, match="too few"):
        dense(32, 4)(activations(2, 16))
    with pytest.raises(ValueError, match="offsets"):
        Recurrent([(dense(32, 96), dense(16, 48), dense(16, 48))])(
            activations(2, 32), np.int32([0, 3])
        )


@pytest.mark.parametrize("size", [1, 63, 64, 65])
@pytest.mark.parametrize("n_inputs", [16, 40])
def test_sums_are_exact_on_either_side_of_what_16_bits_hold(instructions, size, n_inputs):
    """Eight weights of 64 are the first whose products can overflow."""
    signs = RANDOM.choice([-1, 1], (32, n_inputs))
    signs[0], signs[1] = 1, -1
    layer = Dense((size * signs).astype(np.int8), np.ones(32, np.float32), np.zeros(32, np.float32))
    inputs = (64 + 64 * np.concatenate([signs, -signs[:3]])).astype(np.uint8)
    assert np.array_equal(layer(inputs), apply(layer, inputs))
