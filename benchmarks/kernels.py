"""The encoder's multiply-adds a second, beside the CPU's peak and ONNX Runtime, on one core.

python benchmarks/kernels.py [MODEL...]

It needs onnx and onnxruntime, a C compiler, and a CPU with AVX2. The peak is that of AVX2's
instruction for 8-bit products alone, with nothing to add them up.
"""

import ctypes
import logging
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
import onnx
import onnxruntime
from common import header, row, seconds
from onnx import helper, numpy_helper
from onnxruntime.quantization import quantize_dynamic

from spacy_nivre import included
from spacy_nivre.training.encoder.weights import encoder_of

SENTENCES, LENGTH, ROUNDS = 512, 20, 7
PEAK_STEPS = 5_000_000
PEAK = """
void peak(long steps) {
    while (steps--) asm volatile(".rept 16; vpmaddubsw %%ymm0, %%ymm1, %%ymm2; .endr" ::: "xmm2");
    asm volatile("vzeroupper");
}
"""


def peak_work(folder):
    command = ["cc", "-O2", "-shared", "-fPIC", "-xc", "-", "-o", folder / "peak.so"]
    subprocess.run(command, input=PEAK, text=True, check=True)
    library = ctypes.CDLL(str(folder / "peak.so"))
    return lambda: library.peak(ctypes.c_long(PEAK_STEPS))


def lstm_graph(n_inputs, width, depth):
    """Bidirectional layers whose input and forget gates are one, as ours are."""
    random, nodes, weights = np.random.default_rng(0), [], {"shape": np.int64([0, 0, -1])}
    for n in range(depth):
        for name, size in (("w", 2 * width if n else n_inputs), ("r", width)):
            weights[f"{name}{n}"] = random.normal(0, 0.1, (2, 4 * width, size)).astype("f")
        options = dict(hidden_size=width, direction="bidirectional", input_forget=1)
        nodes += [
            helper.make_node("LSTM", [f"x{n}", f"w{n}", f"r{n}"], [f"y{n}"], **options),
            helper.make_node("Transpose", [f"y{n}"], [f"t{n}"], perm=[0, 2, 1, 3]),
            helper.make_node("Reshape", [f"t{n}", "shape"], [f"x{n + 1}"]),
        ]
    ends = [
        [helper.make_tensor_value_info(name, onnx.TensorProto.FLOAT, [LENGTH, "batch", size])]
        for name, size in (("x0", n_inputs), (f"x{depth}", 2 * width))
    ]
    constants = [numpy_helper.from_array(array, name) for name, array in weights.items()]
    graph = helper.make_graph(nodes, "encoder", *ends, constants)
    return helper.make_model(graph, opset_imports=[helper.make_opsetid("", 17)], ir_version=8)


def onnx_works(folder, layers, depth):
    """In floats and with 8-bit weights, at several sizes of batch. The fastest counts."""
    paths = folder / "float.onnx", folder / "bytes.onnx"
    onnx.save(lstm_graph(layers.n_inputs, layers.width, depth), paths[0])
    quantize_dynamic(*paths)
    options = onnxruntime.SessionOptions()
    options.intra_op_num_threads = 1
    for path in paths:
        session = onnxruntime.InferenceSession(path, options)
        for size in (8, 64):
            batches = np.random.rand(SENTENCES // size, LENGTH, size, layers.n_inputs).astype("f")
            yield lambda own=session, all=batches: [own.run(None, {"x0": x}) for x in all]


def measure(name, folder):
    layers, n_words = encoder_of(included.model(name)).layers, SENTENCES * LENGTH
    parts = layers.fields["layers"]
    products = n_words * sum(x.n_inputs * x.n_outputs for layer in parts for x in layer)
    signals = np.random.randint(0, 129, (n_words, layers.n_inputs), np.uint8)
    offsets = np.arange(0, n_words + 1, LENGTH, np.int32)
    works = [lambda: layers(signals, offsets), peak_work(folder)]
    works += onnx_works(folder, layers, len(parts))
    rounds = np.array([list(map(seconds, works)) for _ in range(ROUNDS)])
    ours, peak = products / rounds[:, 0], PEAK_STEPS * 16 * 32 / rounds[:, 1]
    against_onnx = rounds[:, 2:].min(axis=1) / rounds[:, 0]
    rates = [f"{np.median(each) / 1e9:.0f}" for each in (ours, peak)]
    row(name, *rates, f"{np.median(ours / peak):.0%}", f"{np.median(against_onnx):.1f}")


if __name__ == "__main__":
    logging.disable(logging.WARNING)  # the quantizer's advice is for other kinds of network
    header("Model", "Billion a second", "The CPU's peak", "Share of it", "Times ONNX Runtime")
    with tempfile.TemporaryDirectory() as scratch:
        for name in sys.argv[1:] or ("de", "en_lg"):
            measure(name, Path(scratch))
