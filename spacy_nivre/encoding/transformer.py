"""A frozen pretrained transformer, which gives words' vectors in context (Straka et al. 2019)."""

import os
import sys
import threading
from bisect import bisect_left
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, nullcontext
from dataclasses import dataclass
from functools import cache
from itertools import pairwise
from typing import Any

import numpy as np

from spacy_nivre.encoding.checkpoint import Checkpoint, loading
from spacy_nivre.support.errors import MissingPart
from spacy_nivre.support.saved import saved_as

DEFAULT_TRANSFORMER = "FacebookAI/xlm-roberta-base"
_SUBWORDS_AT_ONCE = 2000
_LEAST_FILLED = 0.88  # of a batch's width, since padding costs as much as text
# These normalize each layer's output themselves.
_BERT_FAMILY = ("bert", "camembert", "electra", "roberta", "xlm-roberta")
_LISTS_BY_LAYER = ("attention_window", "layer_types")  # in a config
_SUBWORDS_A_WORD = 12  # the rest of a longer word is not read
_LONGEST_WINDOW = 256  # subwords; a longer sentence is read in parts

Window = tuple[int, list[list[int]]]  # its first word's row, and each word's subwords

_lock = threading.Lock()  # a batch takes every core, and changes PyTorch's number of threads
_is_fork = False  # of a process that had opened a transformer


@saved_as("transformer")
@dataclass(frozen=True)
class Transformer:
    """A saved Checkpoint. Each dimension of its vectors is divided by one of `spreads`."""

    name: str
    spreads: np.ndarray
    revision: str | None = None
    digests: tuple[tuple[str, str], ...] = ()

    @property
    def checkpoint(self) -> Checkpoint:
        return Checkpoint(self.name, self.revision, self.digests)

    def check(self) -> None:
        check_installed()
        self.checkpoint.check()

    def __call__(self, words: Sequence[str], offsets: np.ndarray) -> np.ndarray:
        vectors = read_words(self.checkpoint, words, offsets)
        if vectors.shape[1:] != self.spreads.shape:
            raise MissingPart(
                f"{self.name} is not the transformer that this model was trained with."
            )
        return vectors / self.spreads


@dataclass(frozen=True)
class Network:
    """A checkpoint that is ready to run."""

    tokenizer: Any
    model: Any
    opening: list[int]  # the special subwords before a text
    closing: list[int]
    room: int  # for subwords between them
    standardizes: bool  # each layer's states, which outgrow 16-bit floats in a model such as T5
    missing_weights: list[str]  # which its files lack, and which are therefore random


def check_installed() -> None:
    try:
        import torch  # noqa: F401
        import transformers  # noqa: F401
    except ImportError as error:
        raise MissingPart(
            f"a transformer needs the package {error.name}. "
            'In a clone of spacy-nivre, run: pip install ".[transformer]"'
        ) from None


def use_one_thread() -> None:
    """For a worker process, beside which others run."""
    import torch

    torch.set_num_threads(1)


@contextmanager
def quick_floats() -> Iterator[None]:
    """For training and for labelling: 16-bit floats on a CPU that has them, which is about four
    times as fast. The vectors then differ by a few percent."""
    torch = sys.modules.get("torch")
    checks = ("_is_avx512_bf16_supported", "_is_amx_tile_supported")
    is_quick = torch and any(getattr(torch.cpu, name, bool)() for name in checks)
    with torch.autocast("cpu", torch.bfloat16) if torch and is_quick else nullcontext():
        yield


def _after_fork() -> None:
    """A fork cannot use its parent's GPU, and PyTorch would wait for threads that it lacks."""
    global _lock, _is_fork
    _lock, _is_fork = threading.Lock(), True
    use_one_thread()


@cache
def _watch_forks() -> None:
    if hasattr(os, "register_at_fork"):
        os.register_at_fork(after_in_child=_after_fork)


def _device() -> str:
    import torch

    if _is_fork:
        return "cpu"
    if torch.cuda.is_available():
        return "cuda"
    return "mps" if torch.backends.mps.is_available() else "cpu"


def network_of(checkpoint: Checkpoint) -> Network:
    check_installed()
    with _lock:
        _watch_forks()
        return _opened(checkpoint, _device())


@cache
def _opened(checkpoint: Checkpoint, device: str) -> Network:
    from transformers.utils import logging

    checkpoint.check()
    verbosity = logging.get_verbosity()
    logging.set_verbosity_error()  # it would list the layers that are left out
    logging.disable_progress_bar()
    try:
        with loading(checkpoint.name):
            network = _load(checkpoint)
    except MissingPart:
        with loading(checkpoint.name):
            checkpoint.refuse_code()  # the plainer message, if that is the cause
        raise
    finally:
        logging.set_verbosity(verbosity)
    network.model.to(device)
    return network


def _load(checkpoint: Checkpoint) -> Network:
    """The lower two thirds of its encoder. The top layers tell less of syntax."""
    from transformers import AutoConfig, AutoModel, AutoTokenizer

    name = checkpoint.name
    options: dict[str, Any] = {"revision": checkpoint.revision, "trust_remote_code": False}
    config = AutoConfig.from_pretrained(name, **options)
    config.num_hidden_layers = depth = max(2 * config.num_hidden_layers // 3, 1)
    for key in _LISTS_BY_LAYER:
        if isinstance(vars(config).get(key), list):
            setattr(config, key, getattr(config, key)[:depth])
    whole, report = AutoModel.from_pretrained(
        name, config=config, output_loading_info=True, **options
    )
    model = whole.encoder if hasattr(whole, "encoder") and hasattr(whole, "decoder") else whole
    missing = [x for x in report["missing_keys"] if not x.startswith(("pooler.", "decoder."))]
    tokenizer = AutoTokenizer.from_pretrained(name, add_prefix_space=True, **options)
    positions = getattr(config, "max_position_embeddings", -1)  # -1 is no limit
    if checkpoint.digests:
        opening, closing = _special_subwords(tokenizer)
        room = min(_LONGEST_WINDOW, positions - 4) if positions > 0 else _LONGEST_WINDOW
        standardizes = config.model_type not in _BERT_FAMILY
    else:  # a model of format 3 learnt from vectors that were read in this way
        marks = tokenizer("")["input_ids"]
        opening, closing = marks[:1], marks[1:]
        room, standardizes = min(_LONGEST_WINDOW, positions - 4), False
    return Network(tokenizer, model.float().eval(), opening, closing, room, standardizes, missing)


def _special_subwords(tokenizer: Any) -> tuple[list[int], list[int]]:
    """Those before a text and after it: BERT has both, and T5 and XLNet have only the latter."""
    sample = tokenizer("a", return_special_tokens_mask=True)
    ids, is_special = sample["input_ids"], sample["special_tokens_mask"]
    if not any(is_special) and tokenizer.bos_token_id is not None:
        return [tokenizer.bos_token_id], []  # GPT-2's first state says little of its subword
    inner = [place for place, flag in enumerate(is_special) if not flag] or [0]
    return ids[: inner[0]], ids[inner[-1] + 1 :]


def read_words(
    checkpoint: Checkpoint,
    words: Sequence[str],
    offsets: np.ndarray,
    advance: Callable[[int], object] = lambda _: None,
) -> np.ndarray:
    """For each word, the mean over its subwords and over the upper half of the layers that run."""
    network = network_of(checkpoint)
    tokenizer, opening, closing = network.tokenizer, network.opening, network.closing
    distinct = list(dict.fromkeys(words))
    with _lock:
        tokenized = tokenizer(distinct, add_special_tokens=False)["input_ids"] if distinct else []
    unknown = [tokenizer.unk_token_id or 0]
    pieces = {word: own[:_SUBWORDS_A_WORD] or unknown for word, own in zip(distinct, tokenized)}
    windows = sorted(_windows([pieces[word] for word in words], offsets, network.room), key=_size)
    vectors = np.empty((len(words), network.model.config.hidden_size), np.float16)
    while windows:
        width = _size(windows[-1]) + len(opening) + len(closing)
        n_alike = len(windows) - bisect_left(windows, _LEAST_FILLED * _size(windows[-1]), key=_size)
        count = min(max(_SUBWORDS_AT_ONCE // width, 1), n_alike)
        windows, batch = windows[:-count], windows[-count:]
        ids, mask = np.zeros((2, len(batch), width), np.int64)
        ids += tokenizer.pad_token_id or 0
        for row, (_, own) in enumerate(batch):
            whole = [*opening, *(piece for word in own for piece in word), *closing]
            ids[row, : len(whole)], mask[row, : len(whole)] = whole, 1
        for own_states, (first, own) in zip(_states(network, ids, mask), batch):
            sizes = np.array(list(map(len, own)))
            inner = own_states[len(opening) :][: sizes.sum()]
            sums = np.add.reduceat(inner, np.cumsum(sizes) - sizes)
            vectors[first : first + len(own)] = sums / sizes[:, None]
        advance(sum(len(own) for _, own in batch))
    return vectors


def _states(network: Network, ids: np.ndarray, mask: np.ndarray) -> np.ndarray:
    import torch

    model = network.model
    with _lock, torch.inference_mode():
        device = next(model.parameters()).device
        layers = model(
            input_ids=torch.from_numpy(ids).to(device),
            attention_mask=torch.from_numpy(mask).to(device),
            output_hidden_states=True,
            return_dict=True,
        ).hidden_states[1:]
        upper = torch.stack(layers[len(layers) // 2 :]).float()
        if network.standardizes:
            upper = torch.nn.functional.layer_norm(upper, upper.shape[-1:])
        return upper.mean(dim=0).cpu().numpy()


def _windows(pieces: list[list[int]], offsets: np.ndarray, room: int) -> Iterator[Window]:
    for first, end in pairwise(offsets.tolist()):
        size = 0
        for word in range(first, end):
            if size and size + len(pieces[word]) > room:
                yield first, pieces[first:word]
                first, size = word, 0
            size += len(pieces[word])
        if size:
            yield first, pieces[first:end]


def _size(window: Window) -> int:
    return sum(map(len, window[1]))
