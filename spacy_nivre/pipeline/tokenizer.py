"""The tokenizer `spacy_nivre.Tokenizer.v1`, which is learnt from a treebank."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, cast

import spacy
from spacy.attrs import NORM, ORTH
from spacy.language import Language
from spacy.tokens import Doc
from spacy.training import Example
from spacy.util import registry
from spacy.vocab import Vocab

from spacy_nivre.config.saved_pipeline import TOKENIZER
from spacy_nivre.model import storage
from spacy_nivre.pipeline.doc_arrays import doc_words, use_keys
from spacy_nivre.pipeline.language_tokenizer import tokenizer_config
from spacy_nivre.pipeline.lexemes import quicken
from spacy_nivre.support.errors import NivreError
from spacy_nivre.training.tokenizer import train_tokenizer
from spacy_nivre.treebank.sentence import Sentence
from spacy_nivre.treebank.stored_doc import sentences_of
from spacy_nivre.treebank.surface import records_spaces
from spacy_nivre.words.tokenizer import Tokenizer, Tokens

_NAMES = {ORTH: "ORTH", NORM: "NORM"}


@registry.tokenizers(TOKENIZER)
def make_tokenizer() -> Callable[[Language], "LearntTokenizer"]:
    return lambda nlp: LearntTokenizer(nlp.vocab, nlp.lang or "xx")


class LearntTokenizer:
    """A spaCy tokenizer that cuts text as its treebank does.

    Until it has learnt that, it is spaCy's own for the language.
    """

    def __init__(self, vocab: Vocab, lang: str) -> None:
        self.vocab, self.lang = vocab, lang
        quicken(vocab)
        self.learnt = Tokenizer()
        self._spacys: Any = None
        self._keys: tuple[object, dict[str, int]] = (None, {})  # of words in one StringStore

    def _spacy_tokenizer(self) -> Any:
        """One that is made in a memory zone is not kept, since its rules end with the zone."""
        if (tokenizer := self._spacys) is None:
            config = {"nlp": {"tokenizer": tokenizer_config(self.lang)}}
            tokenizer = cast(Any, spacy.blank(self.lang, vocab=self.vocab, config=config).tokenizer)
            for string, rule in self.learnt.rules.items():
                tokenizer.add_special_case(string, [{ORTH: x, NORM: norm or x} for x, norm in rule])
            if not self.vocab.in_memory_zone:  # type: ignore[attr-defined]
                self._spacys = tokenizer
        return tokenizer

    def _use(self, learnt: Tokenizer) -> "LearntTokenizer":
        self.learnt, self._spacys = learnt, None
        return self

    def __call__(self, text: str) -> Doc:
        if self.learnt.cutter is None:
            return self._spacy_tokenizer()(text)
        return self.doc(text, self.learnt.cut(text))

    def pipe(self, texts: Iterable[str], batch_size: int = 1000) -> Iterator[Doc]:
        return map(self, texts)

    def doc(self, text: str, tokens: Tokens) -> Doc:
        if self._keys[0] is not self.vocab.strings:
            self._keys = (self.vocab.strings, {})
        doc = doc_of(self.vocab, text, tokens, self._keys[1])
        for start, rule in self.learnt.special_cases(text) if self.learnt.rules else ():
            if any(norm for _, norm in rule):
                end = start + sum(len(form) for form, _ in rule)
                for token, (_, norm) in zip(doc.char_span(start, end) or (), rule):
                    token.norm_ = norm or token.norm_
        return doc

    def add_special_case(self, string: str, substrings: Sequence[Mapping[Any, str]]) -> None:
        """As spaCy's: `string` is always cut into tokens with these ORTH, and perhaps NORM."""
        named = [{str(_NAMES.get(k, k)).upper(): v for k, v in x.items()} for x in substrings]
        if any(each.keys() - {"ORTH", "NORM"} for each in named):
            raise NivreError(f"the special case {string!r} may set only ORTH and NORM.")
        rule = [(each.get("ORTH", ""), each.get("NORM", "")) for each in named]
        self._use(replace(self.learnt, rules={**self.learnt.rules, string: rule}))

    def initialize(
        self, get_examples: Callable[[], Iterable[Example]], *, nlp: Language | None = None
    ) -> None:
        """Learns from the examples' trees, once: later examples may be for other components."""
        if self.learnt.cutter is None:
            found = [each for example in get_examples() for each in sentences_of(example.reference)]
            if records_spaces(sentences := [each for each in found if each.heads is not None]):
                self.fit(sentences)

    def fit(self, sentences: Sequence[Sentence], seed: int = 0) -> None:
        self._use(replace(self.learnt, cutter=train_tokenizer(sentences, seed)))

    def to_bytes(self, *, exclude: Iterable[str] = ()) -> bytes:
        return storage.dumps(self.learnt.saved())

    def from_bytes(self, bytes_data: bytes, *, exclude: Iterable[str] = ()) -> "LearntTokenizer":
        saved = storage.loads(bytes_data, "the saved tokenizer", storage.check_tokenizer)
        return self._use(Tokenizer(**saved))

    def to_disk(self, path: str | Path, *, exclude: Iterable[str] = ()) -> None:
        storage.write(Path(path), self.learnt.saved())

    def from_disk(self, path: str | Path, *, exclude: Iterable[str] = ()) -> "LearntTokenizer":
        return self._use(storage.read_tokenizer(Path(path)))

    def __reduce__(self) -> tuple[Any, ...]:
        return LearntTokenizer, (self.vocab, self.lang), {"learnt": self.learnt}


def doc_of(vocab: Vocab, text: str, tokens: Tokens, keys: dict[str, int] | None = None) -> Doc:
    """As spaCy has it, whitespace beyond one space after a token is a token itself."""
    words, spaces = doc_words(text, tokens.forms, tokens.starts, tokens.ends)
    if keys is not None and not vocab.in_memory_zone:  # type: ignore[attr-defined]
        use_keys(words, keys, vocab.strings)
    return Doc(vocab, words, spaces)
