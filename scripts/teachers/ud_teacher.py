"""A sentence splitter, a tagger and a graph-based parser, on top of the encoder's vectors.

The encoder has been fine-tuned for parsing already, so it stays as it is, and one pass over a
text serves both teachers.
"""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import torch
from encoder import LAYERS, Pieces
from spacy.tokens import Doc
from torch import Tensor, nn
from ufal.chu_liu_edmonds import chu_liu_edmonds

from spacy_nivre.words.tokenizer import Tokens

Bundle = tuple[str, str, str]  # UPOS, XPOS and FEATS
_ENCODER_WIDTH, _WIDTH, _LABEL_WIDTH, _FARTHEST = 768, 256, 128, 20


def word_vectors(doc: Doc, pieces: Pieces, words: Tokens) -> Tensor:
    """For each word, the mean of the pieces of those tokens of the Doc that it overlaps."""
    starts, lengths = doc.to_array(["IDX", "LENGTH"]).astype(int).T
    edges = np.append(0, np.cumsum(pieces.counts))
    first = edges[np.searchsorted(starts + lengths, words.starts, side="right")]
    end = edges[np.searchsorted(starts, words.ends)]
    sums = nn.functional.pad(pieces.vectors.flatten(1).cumsum(0), (0, 0, 1, 0))
    return (sums[end] - sums[first]) / torch.tensor(end - first).clamp(min=1)[:, None]


class Scores(NamedTuple):
    """Each is by text, then by word."""

    states: Tensor
    starts: Tensor  # for starting a sentence
    bundles: Tensor
    arcs: Tensor  # then by head; a root heads itself


class Teacher(nn.Module):
    def __init__(self, bundles: Sequence[Bundle], labels: Sequence[str]) -> None:
        super().__init__()
        self.bundles, self.labels = list(bundles), list(labels)
        self.narrow = nn.Linear(len(LAYERS) * _ENCODER_WIDTH, 2 * _WIDTH)
        self.lstms = nn.ModuleList(nn.LSTM(2 * _WIDTH, _WIDTH, batch_first=True) for _ in range(4))
        self.norm, self.dropout = nn.LayerNorm(2 * _WIDTH), nn.Dropout(0.25)
        self.start = nn.Linear(2 * _WIDTH, 1)
        # A bundle's score is the sum of its parts', so that rare bundles learn from common ones.
        parts = [
            {f"u {upos}", f"x {xpos}", *feats.split("|"), f"{upos} {xpos} {feats}"}
            for upos, xpos, feats in bundles
        ]
        names = sorted(set().union(*parts))
        self.has_part = torch.tensor([[float(name in own) for own in parts] for name in names])
        self.part = nn.Linear(2 * _WIDTH, len(names))
        self.ends = nn.Sequential(nn.Linear(2 * _WIDTH, 2 * _WIDTH), nn.GELU(), nn.Dropout(0.2))
        self.arc = nn.Linear(_WIDTH, _WIDTH)
        self.distance = nn.Linear(2 * _WIDTH, 2 * _FARTHEST + 1)
        self.label_ends = nn.ModuleList(nn.Linear(2 * _WIDTH, 2 * _LABEL_WIDTH) for _ in range(2))
        self.label = nn.Linear(3 * _LABEL_WIDTH, len(labels))

    def forward(self, texts: Sequence[Tensor]) -> Scores:
        vectors = nn.utils.rnn.pad_sequence(list(texts), batch_first=True).float()
        places, sizes = torch.arange(vectors.shape[1]), torch.tensor(list(map(len, texts)))
        # Reverses each text and leaves its padding last, which is faster than packing.
        mirror = (torch.arange(len(texts))[:, None], (sizes[:, None] - 1 - places) % len(places))
        states = self.dropout(self.narrow(vectors))
        for ahead, back in zip(self.lstms[::2], self.lstms[1::2]):
            both = torch.cat([ahead(states)[0], back(states[mirror])[0][mirror]], 2)
            states = states + self.dropout(2 * both)
        states = self.norm(states)
        children, heads = self.ends(states).chunk(2, 2)
        distances = (places - places[:, None]).clamp(-_FARTHEST, _FARTHEST) + _FARTHEST
        arcs = self.arc(children) @ heads.mT / 2
        arcs = arcs + self.distance(states).gather(2, distances.expand_as(arcs))
        return Scores(states, self.start(states)[..., 0], self.part(states) @ self.has_part, arcs)

    def label_scores(self, states: Tensor, heads: Tensor) -> Tensor:
        of_heads = states[torch.arange(len(heads))[:, None], heads]
        child, child_factor = self.label_ends[0](states).chunk(2, 2)
        head, head_factor = self.label_ends[1](of_heads).chunk(2, 2)
        is_root = (heads == torch.arange(heads.shape[1]))[..., None]
        pair = [nn.functional.gelu(child + head), child_factor * head_factor, child * is_root]
        return self.label(torch.cat(pair, 2))

    @torch.no_grad()
    def parse(self, texts: Sequence[Tensor], forms: list[str]) -> tuple:
        """`forms` are the words of all the texts. The result is for `WordTable.in_text`."""
        scores, columns = self.eval()(texts), dict[str, list[str]]()
        heads, offsets, bundles, labels = list[int](), list[int](), list[int](), list[str]()
        root = self.labels.index("root")
        for number, size in enumerate(map(len, texts)):
            starts = [0, *(np.flatnonzero(scores.starts[number, 1:size] > 0) + 1).tolist()]
            own = [
                start + head
                for start, end in pairwise([*starts, size])
                for head in _best_tree(scores.arcs[number, start:end, start:end])
            ]
            choices = self.label_scores(scores.states[number, None, :size], torch.tensor([own]))[0]
            choices[:, root] = (torch.tensor(own) == torch.arange(size)) * 2e6 - 1e6
            labels += [self.labels[label] for label in choices.argmax(1).tolist()]
            bundles += scores.bundles[number, :size].argmax(1).tolist()
            offsets += [len(heads) + start for start in starts]
            heads += [len(heads) + head for head in own]
        for place, name in enumerate(("upos", "xpos", "feats")):
            columns[name] = [self.bundles[bundle][place] for bundle in bundles]
        edges, owners = np.array([*offsets, len(heads)]), np.arange(len(heads))
        return ({"form": forms, **columns}, np.array(heads), labels, edges, owners)


def _best_tree(arcs: Tensor) -> list[int]:
    """Each word's head. An arc from the root costs so much that only one is made."""
    chances = arcs.log_softmax(1).double().numpy()
    matrix = np.zeros((len(arcs) + 1, len(arcs) + 1))
    matrix[1:, 1:], matrix[1:, 0] = chances, chances.diagonal() - 1000
    heads = chu_liu_edmonds(matrix)[0][1:]
    return [head - 1 if head else word for word, head in enumerate(heads)]


def save(teacher: Teacher, path: str) -> None:
    torch.save([teacher.bundles, teacher.labels, teacher.state_dict()], path)


def load(path: str) -> Teacher:
    bundles, labels, weights = torch.load(path)
    teacher = Teacher(bundles, labels)
    teacher.load_state_dict(weights)
    return teacher
