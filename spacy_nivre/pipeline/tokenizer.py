"""The tokenizer `spacy_nivre.Tokenizer.v1`, which is learnt from a treebank."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import accumulate, pairwise
from pathlib import Path
from typing import TYPE_CHECKING, Any, cast

import spacy
from spacy.attrs import NORM, ORTH
from spacy.language import Language
from spacy.scorer import Scorer
from spacy.tokenizer import Tokenizer as SpacyTokenizer
from spacy.tokens import Doc
from spacy.training import Example
from spacy.util import registry
from spacy.vocab import Vocab

from spacy_nivre.config.saved_pipeline import TOKENIZER
from spacy_nivre.model import storage
from spacy_nivre.pipeline.annotation.doc_maker import DocMaker
from spacy_nivre.pipeline.annotation.lexemes import quicken
from spacy_nivre.pipeline.language_data import norms_of, resources_of
from spacy_nivre.pipeline.language_tokenizer import tokenizer_config
from spacy_nivre.segmentation.tokenizer import Rule, Tokenizer
from spacy_nivre.support.errors import NivreError
from spacy_nivre.support.files import atomic_file
from spacy_nivre.treebank.sentence import Sentence
from spacy_nivre.treebank.surface import records_spaces

if TYPE_CHECKING:
    from spacy_nivre.training.lexical_resources import LexicalResources

_NAMES = {ORTH: "ORTH", NORM: "NORM"}
_INSTEAD = (
    "Use its add_special_case, or put the parser behind spaCy's own tokenizer: "
    'spacy.blank(LANG).add_pipe("nivre_parser") for an included model, or '
    "`train --tokenizer spacy`."
)


@registry.tokenizers(TOKENIZER)
def make_tokenizer() -> Callable[[Language], "LearntTokenizer"]:
    return lambda nlp: LearntTokenizer(nlp.vocab, nlp.lang or "xx")


class _NoSuchRule(NivreError, AttributeError):
    """An AttributeError too, so that `hasattr` is false."""


class _Unsupported:
    """A setting of spaCy's tokenizer that a learnt one has no counterpart of."""

    def __set_name__(self, owner: type, name: str) -> None:
        self.name = name

    def __get__(self, instance: object, owner: type | None = None) -> Any:
        raise _NoSuchRule(f"the learnt tokenizer has no {self.name}. {_INSTEAD}")

    def __set__(self, instance: object, value: Any) -> None:
        self.__get__(instance)


class LearntTokenizer:
    """A spaCy tokenizer that splits text as its treebank does.

    Until it has learnt that, it is spaCy's own for the language.
    """

    prefix_search, suffix_search, infix_finditer = _Unsupported(), _Unsupported(), _Unsupported()
    find_prefix, find_suffix, find_infix = _Unsupported(), _Unsupported(), _Unsupported()
    token_match, url_match, faster_heuristics = _Unsupported(), _Unsupported(), _Unsupported()

    def __init__(self, vocab: Vocab, lang: str) -> None:
        self.vocab, self.lang = vocab, lang
        quicken(vocab)
        self.learnt = Tokenizer()
        self._spacys: Any = None
        # A pipeline's config still names this class after spaCy's Tokenizer is put in its place.
        self._replacement: bytes | None = None  # that one, as it was saved
        self._maker = DocMaker(vocab, norms_of(lang))

    def _spacy_tokenizer(self) -> Any:
        """One that is made in a memory zone is not kept, since its rules end with the zone."""
        if (tokenizer := self._spacys) is None:
            config = {"nlp": {"tokenizer": tokenizer_config(self.lang)}}
            tokenizer = cast(Any, spacy.blank(self.lang, vocab=self.vocab, config=config).tokenizer)
            if self._replacement:
                tokenizer = SpacyTokenizer(self.vocab).from_bytes(
                    self._replacement, exclude=["vocab"]
                )
            for string, rule in self.learnt.rules.items():
                tokenizer.add_special_case(string, [{ORTH: x, NORM: norm or x} for x, norm in rule])
            if not self.vocab.in_memory_zone:  # type: ignore[attr-defined]
                self._spacys = tokenizer
        return tokenizer

    def _use(self, learnt: Tokenizer, replacement: bytes | None = None) -> "LearntTokenizer":
        self.learnt, self._spacys, self._replacement = learnt, None, replacement
        return self

    def __call__(self, text: str) -> Doc:
        if self.learnt.classifier is None:
            return self._spacy_tokenizer()(text)
        (doc,) = self._maker.docs(self.learnt.tokenize(text))
        for start, rule in self.learnt.special_cases(text) if self.learnt.rules else ():
            if any(norm for _, norm in rule):
                end = start + sum(len(form) for form, _ in rule)
                for token, (_, norm) in zip(doc.char_span(start, end) or (), rule):
                    token.norm_ = norm or token.norm_
        return doc

    def pipe(self, texts: Iterable[str], batch_size: int = 1000) -> Iterator[Doc]:
        return map(self, texts)

    def add_special_case(self, string: str, substrings: Sequence[Mapping[Any, str]]) -> None:
        """As spaCy's: `string` is always split into tokens with these ORTH, and perhaps NORM."""
        rules = {**self.learnt.rules, string: _rule(string, substrings)}
        self._use(replace(self.learnt, rules=rules), self._replacement)

    @property
    def rules(self) -> dict[str, list[dict[int, str]]]:
        """The special cases that were added, in spaCy's shape. Assigning to it replaces them."""
        return {
            string: [{ORTH: form} | ({NORM: norm} if norm else {}) for form, norm in rule]
            for string, rule in self.learnt.rules.items()
        }

    @rules.setter
    def rules(self, rules: Mapping[str, Sequence[Mapping[Any, str]]] | None) -> None:
        own = {string: _rule(string, tokens) for string, tokens in (rules or {}).items()}
        self._use(replace(self.learnt, rules=own), self._replacement)

    def explain(self, text: str) -> list[tuple[str, str]]:
        """Each token, after what made it: SPECIAL-n, ADDRESS, ABBREVIATION, or TOKEN if learnt."""
        if self.learnt.classifier is None:
            return self._spacy_tokenizer().explain(text)
        causes = {}
        for kind, stretches in self.learnt.stretches(text).items():
            for start, sizes in stretches:
                for number, span in enumerate(pairwise(accumulate(sizes, initial=start)), 1):
                    causes[span] = f"{kind}-{number}" if kind == "SPECIAL" else kind
        tokens = self.learnt.tokenize(text)
        spans = zip(tokens.starts.tolist(), tokens.ends.tolist())
        return [(causes.get(span, "TOKEN"), form) for form, span in zip(tokens.forms, spans)]

    def score(self, examples: Iterable[Example], **_: Any) -> dict[str, Any]:
        """`token_acc` and its kin, as spaCy's tokenizer gives them."""
        return Scorer.score_tokenization(examples)

    def initialize(
        self,
        get_examples: Callable[[], Iterable[Example]],
        *,
        nlp: Language | None = None,
        pkuseg_model: str | None = None,
        pkuseg_user_dict: str | None = None,
    ) -> None:
        """Learns from the examples' trees, once: later examples may be for other components.

        spaCy's config for Chinese passes the last two, which are for its own tokenizer.
        """
        from spacy_nivre.formats.docbin.stored_doc import sentences_of

        if self.learnt.classifier is None and not self._replacement:
            found = [each for example in get_examples() for each in sentences_of(example.reference)]
            if records_spaces(sentences := [each for each in found if each.heads is not None]):
                self.fit(sentences)

    def fit(
        self,
        sentences: Sequence[Sentence],
        seed: int = 0,
        resources: "LexicalResources | None" = None,
    ) -> None:
        from spacy_nivre.training.stages.tokenizer import train_tokenizer

        learnt = train_tokenizer(sentences, seed, resources_of(self.lang, resources))
        self._use(replace(learnt, rules=self.learnt.rules))

    def to_bytes(self, *, exclude: Iterable[str] = ()) -> bytes:
        return self._replacement or storage.dumps(self.learnt.saved())

    def from_bytes(self, bytes_data: bytes, *, exclude: Iterable[str] = ()) -> "LearntTokenizer":
        if _is_spacys(bytes_data):
            return self._use(Tokenizer(), bytes_data)
        saved = storage.loads(bytes_data, "the saved tokenizer", storage.check_tokenizer)
        return self._use(Tokenizer.from_saved(saved))

    def to_disk(self, path: str | Path, *, exclude: Iterable[str] = ()) -> None:
        with atomic_file(Path(path)) as file:
            file.write(self.to_bytes())

    def from_disk(self, path: str | Path, *, exclude: Iterable[str] = ()) -> "LearntTokenizer":
        if Path(path).is_file() and _is_spacys(content := Path(path).read_bytes()):
            return self.from_bytes(content)
        return self._use(storage.read_tokenizer(Path(path)))

    def __reduce__(self) -> tuple[Any, ...]:
        state = {"learnt": self.learnt, "_replacement": self._replacement}
        return LearntTokenizer, (self.vocab, self.lang), state


def _is_spacys(saved: bytes) -> bool:
    """Whether it starts as the map that spaCy's Tokenizer saves does."""
    return saved[2:].startswith((b"prefix_search", b"vocab"))


def _rule(string: str, tokens: Sequence[Mapping[Any, str]]) -> Rule:
    named = [{str(_NAMES.get(k, k)).upper(): v for k, v in token.items()} for token in tokens]
    if any(each.keys() - {"ORTH", "NORM"} for each in named):
        raise NivreError(f"the special case {string!r} may set only ORTH and NORM.")
    return [(each.get("ORTH", ""), each.get("NORM", "")) for each in named]
