"""Puts layers that multiply in 16-bit integers into a PyTorch model, where that is faster."""

from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager

import numpy as np
import torch

from spacy_nivre.encoding.short_dense import ShortDense, can_run

_FEWEST_ROWS = 64  # for a thread


class ShortLinear(torch.nn.Module):
    """As `torch.nn.Linear`, for prediction on a CPU."""

    def __init__(self, layer: torch.nn.Linear) -> None:
        super().__init__()
        self.dense = ShortDense(layer.weight.detach().numpy(), layer.bias.detach().numpy())
        self.n_threads = 1

    def forward(self, inputs: torch.Tensor) -> torch.Tensor:
        rows = inputs.reshape(-1, self.dense.n_inputs).contiguous().numpy()
        outputs = torch.empty(len(rows), self.dense.n_outputs)
        if (n_threads := min(self.n_threads, len(rows) // _FEWEST_ROWS)) > 1:
            shares = (np.array_split(each, n_threads) for each in (rows, outputs.numpy()))
            with ThreadPoolExecutor(n_threads) as pool:
                list(pool.map(self.dense, *shares))
        else:
            self.dense(rows, outputs.numpy())
        return outputs.reshape(*inputs.shape[:-1], -1)


def shorten(model: torch.nn.Module) -> None:
    """It does nothing on a CPU with AVX-512, where floats are as fast."""
    if torch.backends.cpu.get_cpu_capability() != "AVX2":
        return
    for parent in list(model.modules()):
        for name, layer in parent.named_children():
            if (
                type(layer) is torch.nn.Linear
                and layer.bias is not None
                and can_run(layer.in_features, layer.out_features)
            ):
                setattr(parent, name, ShortLinear(layer))


@contextmanager
def running(model: torch.nn.Module) -> Iterator[None]:
    """Its short layers take over PyTorch's threads, which would spin while they wait."""
    n_threads = torch.get_num_threads()
    for layer in model.modules():
        if isinstance(layer, ShortLinear):
            layer.n_threads = n_threads
            torch.set_num_threads(1)
    try:
        with torch.inference_mode():
            yield
    finally:
        torch.set_num_threads(n_threads)
