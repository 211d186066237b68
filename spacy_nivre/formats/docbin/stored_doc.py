"""One Doc of a DocBin, with everything that it holds, and its view as sentences.

A Doc that we make keeps in its `user_data` the lines that its sentences were read from, which is
how comments, empty nodes and the rest survive.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

import numpy as np
import srsly
from spacy.attrs import IDS
from spacy.strings import get_string_id
from spacy.tokens import Doc
from spacy.tokens._serialize import ALL_ATTRS
from spacy.vocab import Vocab

from spacy_nivre.formats.conll.editing import replace_columns, tree_columns, word_columns
from spacy_nivre.formats.conll.reading import build_sentence
from spacy_nivre.formats.docbin import docs
from spacy_nivre.formats.streams import split_lines
from spacy_nivre.support.errors import InputError, SentenceError
from spacy_nivre.treebank.layout import Layout
from spacy_nivre.treebank.sentence import (
    BLANK,
    UNIVERSAL_TAGS,
    Passage,
    Sentence,
    Surroundings,
    fault_of,
    ud_feats,
)

USER_DATA_KEY = "spacy_nivre.treebank.v1"
ID_KEY = "id"  # in a Doc's user data, its document's id
# Those of spaCy's own DocBins, in their order, so that the two can be merged.
STORED = ["ORTH", *sorted(set(ALL_ATTRS) - {"ORTH"}, key=IDS.__getitem__)]
STORED_IDS = [IDS[name] for name in STORED]
TREE = [STORED.index(name) for name in ("DEP", "HEAD", "SENT_START")]
_OURS = [STORED.index(name) for name in docs.ATTRIBUTES]
_TAGS = slice(1, 5)  # the lemma and the tags, among those
# srsly's own two functions search the installed packages for plug-ins at every call.
pack = srsly.msgpack.Packer(use_bin_type=True).pack
_unpack = partial(srsly.msgpack.unpackb, raw=False, use_list=False, object_pairs_hook=dict)
_NO_SPANS = (b"", pack([]))


@dataclass
class StoredDoc:
    """A Doc as a DocBin stores it."""

    name: str  # the file, and the Doc's number in it
    array: np.ndarray  # a row for each token, and a column for each of STORED
    spaces: bytes
    strings: Mapping[int, str]  # by key
    cats: Any = field(default_factory=dict)
    flags: Any = field(default_factory=lambda: {"has_unknown_spaces": False})
    span_groups: bytes = b""
    user_data: bytes | None = None

    @classmethod
    def of(cls, sentences: Sequence[Sentence], document: str = "") -> "StoredDoc":
        keys: dict[str, int] = {}
        array = np.zeros((sum(map(len, sentences)), len(STORED)), np.uint64)
        array[:, _OURS] = docs.doc_array(sentences, keys)
        strings = {key: text for text, key in keys.items()}
        doc = cls("", array, bytes(docs.doc_spaces(sentences)), strings)
        doc.user_data = pack({ID_KEY: document}) if document else None
        return doc._keeping(sentences)

    def __len__(self) -> int:
        return len(self.array)

    def without_tree(self, vocab: Vocab) -> Doc:
        """Its tokens and their annotation, with the sentences that its marks or its tree give."""
        array, marks = self.array.copy(), TREE[-1]
        if array[:, TREE[0]].all():
            array[:, marks] = np.int64(-1).astype(np.uint64)
            array[[start for start, _ in docs.spans(self.array[:, _OURS]) if len(array)], marks] = 1
        elif (array[1:, marks] == 1).any():
            array[array[:, marks] == 0, marks] = np.int64(-1).astype(np.uint64)
        try:
            for text in self.strings.values():
                vocab.strings.add(text)
            doc = Doc(
                vocab,
                [self.strings[key] for key in array[:, 0].tolist()],
                list(map(bool, self.spaces)),
            )
            kept = [column for column in range(1, len(STORED)) if column not in TREE[:2]]
            if len(doc):
                doc.from_array([STORED_IDS[column] for column in kept], array[:, kept])  # type: ignore[arg-type]
            return doc
        except (ValueError, KeyError) as error:
            raise InputError(self.name, None, f"this Doc is damaged ({error}).") from None

    def _keeping(self, sentences: Sequence[Sentence]) -> "StoredDoc":
        kept, user_data = list(map(_kept, sentences)), self.unpacked_user_data()
        user_data.pop(USER_DATA_KEY, None)
        user_data |= {USER_DATA_KEY: kept} if all(kept) else {}
        return replace(self, user_data=pack(user_data))

    def unpacked_user_data(self) -> dict[Any, Any]:
        return dict(_unpack(self.user_data)) if self.user_data else {}

    def with_trees(self, sentences: Sequence[Sentence], filled: bool = False) -> "StoredDoc":
        """With the trees of its own sentences, which all have their lines. If they are
        `filled`, with their lemmas and tags too."""
        for sentence in sentences:
            if origin := sentence.origin:
                lines = split_lines(replace_columns(origin, tree_columns(sentence)))
                sentence.origin = replace(origin, lines=lines, layout=origin.layout.with_tree())
        keys: dict[str, int] = {}
        table = docs.doc_array(sentences, keys)
        parsed = self.with_tree_columns(table[:, -len(TREE) :], list(keys))._keeping(sentences)
        return parsed._with_tags(table[:, _TAGS], {}) if filled else parsed

    def with_tags_of(self, doc: Doc) -> "StoredDoc":
        """With a Doc's lemmas and tags where it has none."""
        tags: Any = doc.to_array(docs.ATTRIBUTE_IDS[_TAGS]).reshape(-1, 4)
        return self._with_tags(
            tags, {key: doc.vocab.strings[key] for key in set(tags.ravel().tolist())}
        )

    def _with_tags(self, tags: np.ndarray, strings: Mapping[int, str]) -> "StoredDoc":
        array, old = self.array.copy(), self.array[:, _OURS[_TAGS]]
        array[:, _OURS[_TAGS]] = np.where((old == 0) | (old == get_string_id(BLANK)), tags, old)
        return replace(self, array=array, strings={**self.strings, **strings})

    def with_tree_columns(self, tree: np.ndarray, labels: Sequence[str]) -> "StoredDoc":
        """With new values in the columns TREE. What was known of the old ones goes."""
        array, user_data = self.array.copy(), self.user_data
        array[:, TREE] = tree
        if user_data and (b"confidence" in user_data or b"syntactic_words" in user_data):
            user_data = pack(docs.without_parse(self.unpacked_user_data()))
        strings = {**self.strings, **{get_string_id(label): label for label in labels}}
        return replace(self, array=array, strings=strings, user_data=user_data)

    def extras(self) -> list[str]:
        """What it holds that its sentences do not."""
        found = {
            "entities": self.array[:, STORED.index("ENT_TYPE")].any(),
            "cats": self.cats,
            "spans": self.span_groups not in _NO_SPANS,
            "user data": self.unpacked_user_data().keys() - {USER_DATA_KEY, ID_KEY},
        }
        return [name for name, content in found.items() if content]

    def all_sentences(self) -> list[Sentence]:
        """Whether or not their heads are trees."""
        try:
            ours = self.user_data and USER_DATA_KEY.encode() in self.user_data
            kept = self.unpacked_user_data().get(USER_DATA_KEY) if ours else None
            spaces = list(map(bool, self.spaces))
            found = _sentences(self.name, self.array[:, _OURS], spaces, self.strings, kept)
            if found and self.user_data and ID_KEY.encode() in self.user_data:
                document = str(self.unpacked_user_data().get(ID_KEY, ""))
                found[0].surroundings = found[0].surroundings._replace(document=document)
            return found
        except (ValueError, KeyError, TypeError, IndexError, AttributeError) as error:
            raise InputError(self.name, None, f"this Doc is damaged ({error}).") from None

    def sentences(
        self, with_trees: bool, reject: Callable[[SentenceError], None]
    ) -> Iterator[Sentence]:
        for sentence in self.all_sentences():
            if not with_trees:
                sentence.heads = sentence.labels = None
            if fault := fault_of(sentence):
                cause = f"the sentence {' '.join(sentence.forms[:5])!r} is not a tree ({fault})."
                reject(SentenceError(self.name, None, cause, fault, sentence.forms))
            else:
                yield sentence


def _kept(sentence: Sentence) -> list[Any] | None:
    if (origin := sentence.origin) is None:
        return None
    layout = origin.layout
    text, starts_file = "".join(origin.lines), origin.first_line == 1
    return [text, layout.format, layout.columns, layout.spaced, origin.encoding, starts_file]


def sentences_of(doc: Doc) -> list[Sentence]:
    """A Doc's sentences; with their treebank lines, if it came from `StoredDoc.of`."""
    array = doc.to_array(docs.ATTRIBUTE_IDS).reshape(len(doc), len(docs.ATTRIBUTES))
    spaces, kept = doc.to_array("SPACY").tolist(), doc.user_data.get(USER_DATA_KEY)
    return _sentences("", array, spaces, doc.vocab.strings, kept)


def _sentences(
    name: str, array: np.ndarray, spaces: Sequence[bool], strings: Any, kept: Any
) -> list[Sentence]:
    originals = [_revive(name, *entry) for entry in kept or ()]
    if originals and np.array_equal(docs.doc_array(originals, {}), array):
        return originals
    return _with_edits(
        originals, list(docs.array_sentences(array, spaces, strings.__getitem__, name))
    )


def _revive(
    name: str,
    text: str,
    format: str,
    columns: Sequence[str],
    spaced: bool,
    encoding: str,
    starts_file: bool,
) -> Sentence:
    lines = split_lines(text)
    layout = Layout(format, tuple(columns), spaced)
    sentence = build_sentence(
        Passage(name or "the Docs", 1 if starts_file else 2, lines, (), layout, encoding)
    )
    if sentence is None:
        raise ValueError("its user data holds an empty sentence")
    sentence.surroundings = Surroundings(name or "the Docs")
    return sentence


def _with_edits(originals: list[Sentence], found: list[Sentence]) -> list[Sentence]:
    """The Doc's own annotation wins where it has changed since the conversion."""
    if [list(old.forms) for old in originals] != [new.forms for new in found]:
        return found
    merged = []
    for old, new in zip(originals, found):
        if old.origin is None or fault_of(new):
            merged.append(new)
            continue
        before, after = docs.doc_strings(old), docs.doc_strings(new)
        if after[2] == [tag if tag in UNIVERSAL_TAGS else "" for tag in old.upos]:
            after[2] = before[2]  # as format 1 stored lower-case tags
        new.feats = list(map(ud_feats, new.feats))
        columns = {
            name: values
            for (name, values), was, now in zip(word_columns(new).items(), before, after)
            if was != now
        }
        if before[5] != after[5] or old.heads != new.heads:
            roots = [label for head, label in zip(old.heads or (), old.deprels) if not head]
            root = (
                roots[0] if roots else "root" if old.origin.layout.format == "conllu" else docs.ROOT
            )
            new.labels = [root if label == docs.ROOT else label for label in new.deprels]
            columns |= tree_columns(new)
        old.origin.lines = split_lines(replace_columns(old.origin, columns))
        merged.append(replace(build_sentence(old.origin) or new, surroundings=old.surroundings))
    return merged
