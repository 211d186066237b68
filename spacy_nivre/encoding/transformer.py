"""A frozen pretrained transformer, which gives words' vectors in context (Straka et al. 2019)."""

from bisect import bisect_left
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from itertools import pairwise
from typing import Any

import numpy as np

from spacy_nivre.support.errors import MissingPart
from spacy_nivre.support.saved import saved_as

DEFAULT_TRANSFORMER = "FacebookAI/xlm-roberta-base"
_SUBWORDS_AT_ONCE = 2000
_LEAST_FILLED = 0.88  # of a batch's width, since padding costs as much as text
# Other models may read a layer's weights themselves, and so cannot have it replaced.
_BERT_FAMILY = ("bert", "camembert", "electra", "roberta", "xlm-roberta")
_SUBWORDS_A_WORD = 12  # the rest of a longer word is not read
_LONGEST_WINDOW = 256  # subwords; a longer sentence is read in parts

Window = tuple[int, list[list[int]]]  # its first word's row, and each word's subwords


@saved_as("transformer")
@dataclass(frozen=True)
class Transformer:
    """`name` is one at Hugging Face, or a folder. `spreads` divide the numbers of its vectors."""

    name: str
    spreads: np.ndarray

    def __call__(self, words: Sequence[str], offsets: np.ndarray) -> np.ndarray:
        vectors = read_words(self.name, words, offsets)
        if vectors.shape[1:] != self.spreads.shape:
            raise MissingPart(
                f"{self.name} is not the transformer that this model was trained with."
            )
        return vectors / self.spreads


def check_installed() -> None:
    try:
        import torch  # noqa: F401
        import transformers  # noqa: F401
    except ImportError as error:
        raise MissingPart(
            f"a transformer needs the package {error.name}: pip install 'spacy-nivre[transformer]'."
        ) from None


def use_one_thread() -> None:
    """For a worker process, beside which others run."""
    import torch

    torch.set_num_threads(1)


@cache
def _opened(name: str) -> tuple[Any, Any]:
    """Its tokenizer, and its lower two thirds. The top layers tell less of syntax."""
    check_installed()
    import torch
    from transformers import AutoConfig, AutoModel, AutoTokenizer
    from transformers.utils import logging

    from spacy_nivre.encoding.short_linear import shorten

    verbosity = logging.get_verbosity()
    logging.set_verbosity_error()  # it would list the layers that are left out
    logging.disable_progress_bar()
    try:
        config = AutoConfig.from_pretrained(name)
        config.num_hidden_layers = max(2 * config.num_hidden_layers // 3, 1)
        model = AutoModel.from_pretrained(name, config=config).float().eval()
        tokenizer = AutoTokenizer.from_pretrained(name, add_prefix_space=True)
    except (OSError, ValueError, AttributeError) as error:
        cause = str(error).strip().partition("\n")[0]
        raise MissingPart(f"the transformer {name!r} cannot be loaded. {cause}") from None
    finally:
        logging.set_verbosity(verbosity)
    if torch.cuda.is_available():
        return tokenizer, model.to("cuda")
    if torch.backends.mps.is_available():
        return tokenizer, model.to("mps")
    if config.model_type in _BERT_FAMILY:
        shorten(model)
    return tokenizer, model


def read_words(
    name: str,
    words: Sequence[str],
    offsets: np.ndarray,
    advance: Callable[[int], object] = lambda _: None,
) -> np.ndarray:
    """For each word, the mean over its subwords and over the upper half of the layers that run."""
    tokenizer, model = _opened(name)
    import torch

    from spacy_nivre.encoding.short_linear import running

    distinct = list(dict.fromkeys(words))
    cuts = tokenizer(distinct, add_special_tokens=False)["input_ids"] if distinct else []
    unknown = [tokenizer.unk_token_id or 0]
    pieces = {word: cut[:_SUBWORDS_A_WORD] or unknown for word, cut in zip(distinct, cuts)}
    edges = tokenizer("")["input_ids"]  # the marks that open and close a text
    room = min(_LONGEST_WINDOW, model.config.max_position_embeddings - 4)
    windows = sorted(_windows([pieces[word] for word in words], offsets, room), key=_size)
    vectors = np.empty((len(words), model.config.hidden_size), np.float16)
    while windows:
        width = _size(windows[-1]) + len(edges)
        n_alike = len(windows) - bisect_left(windows, _LEAST_FILLED * _size(windows[-1]), key=_size)
        count = min(max(_SUBWORDS_AT_ONCE // width, 1), n_alike)
        windows, batch = windows[:-count], windows[-count:]
        ids, mask = np.zeros((2, len(batch), width), np.int64)
        ids += tokenizer.pad_token_id or 0
        for row, (_, own) in enumerate(batch):
            whole = [*edges[:1], *(piece for word in own for piece in word), *edges[1:]]
            ids[row, : len(whole)], mask[row, : len(whole)] = whole, 1
        with running(model):
            ids_and_mask = (torch.from_numpy(each).to(model.device) for each in (ids, mask))
            layers = model(*ids_and_mask, output_hidden_states=True).hidden_states[1:]
            states = torch.stack(layers[len(layers) // 2 :]).mean(dim=0).cpu().numpy()
        for own_states, (first, own) in zip(states, batch):
            sizes = np.array(list(map(len, own)))
            inner = own_states[len(edges[:1]) :][: sizes.sum()]
            sums = np.add.reduceat(inner, np.cumsum(sizes) - sizes)
            vectors[first : first + len(own)] = sums / sizes[:, None]
        advance(sum(len(own) for _, own in batch))
    return vectors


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
