"""The tokenizer `spacy_nivre.Tokenizer.v1`, which is learnt from a treebank."""

import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import cached_property
from pathlib import Path
from typing import Any

import spacy
from spacy.attrs import NORM, ORTH
from spacy.language import Language
from spacy.tokens import Doc
from spacy.training import Example
from spacy.util import registry
from spacy.vocab import Vocab

from spacy_nivre.model import storage
from spacy_nivre.pipeline.doc_arrays import doc_words, use_keys
from spacy_nivre.pipeline.language_tokenizer import tokenizer_config
from spacy_nivre.pipeline.lexemes import quicken
from spacy_nivre.support.errors import NivreError
from spacy_nivre.training.tokenizer import train_tokenizer
from spacy_nivre.treebank.stored_doc import sentences_of
from spacy_nivre.treebank.surface import records_spaces
from spacy_nivre.words.cutter import Cutter
from spacy_nivre.words.tokenizer import Tokens, tokenize

TOKENIZER = "spacy_nivre.Tokenizer.v1"
_IN_A_WORD = r"[^\W_\u0e00-\u0eff\u2e80-\u9fff]"  # a letter or a digit, of a script with spaces
_NAMES = {ORTH: "ORTH", NORM: "NORM"}


@registry.tokenizers(TOKENIZER)
def make_tokenizer() -> Callable[[Language], "LearntTokenizer"]:
    return lambda nlp: LearntTokenizer(nlp.vocab, nlp.lang or "xx")


class LearntTokenizer:
    """A spaCy tokenizer that cuts text as its treebank does.

    Until it has learnt that, it is spaCy's own for the language. `rules` has the special cases:
    for each string, the ORTH and the NORM of each of its tokens.
    """

    def __init__(self, vocab: Vocab, lang: str) -> None:
        self.vocab, self.lang = vocab, lang
        quicken(vocab)
        self.cutter: Cutter | None = None
        self.rules: dict[str, list[tuple[str, str]]] = {}
        self._spacys: Any = None
        self._keys: tuple[object, dict[str, int]] = (None, {})  # of words in one StringStore

    def _spacy_tokenizer(self) -> Any:
        """One that is made in a memory zone is not kept, since its rules end with the zone."""
        if (tokenizer := self._spacys) is None:
            config = {"nlp": {"tokenizer": tokenizer_config(self.lang)}}
            tokenizer = spacy.blank(self.lang, vocab=self.vocab, config=config).tokenizer
            for string, rule in self.rules.items():
                tokenizer.add_special_case(string, [{ORTH: x, NORM: norm or x} for x, norm in rule])
            if not self.vocab.in_memory_zone:  # type: ignore[attr-defined]
                self._spacys = tokenizer
        return tokenizer

    @cached_property
    def _special_cases(self) -> re.Pattern[str]:
        strings = "|".join(map(re.escape, sorted(self.rules, key=len, reverse=True)))
        edge = f"(?:(?<!{_IN_A_WORD})|(?!{_IN_A_WORD}))"
        return re.compile(f"{edge}(?:{strings}){edge}")

    def _forget_rules(self) -> None:
        self._spacys = None
        vars(self).pop("_special_cases", None)

    def __call__(self, text: str) -> Doc:
        return (
            self._spacy_tokenizer()(text) if self.cutter is None else self.doc(text, self.cut(text))
        )

    def pipe(self, texts: Iterable[str], batch_size: int = 1000) -> Iterator[Doc]:
        return map(self, texts)

    def cut(self, text: str) -> Tokens:
        assert self.cutter is not None
        if not self.rules:
            return tokenize(self.cutter, text)
        given = [
            (case.start(), [len(form) for form, _ in self.rules[case[0]]])
            for case in self._special_cases.finditer(text)
        ]
        return tokenize(self.cutter, text, given)

    def doc(self, text: str, tokens: Tokens) -> Doc:
        if self._keys[0] is not self.vocab.strings:
            self._keys = (self.vocab.strings, {})
        doc = doc_of(self.vocab, text, tokens, self._keys[1])
        for case in self._special_cases.finditer(text) if self.rules else ():
            rule = self.rules[case[0]]
            if any(norm for _, norm in rule):
                for token, (_, norm) in zip(doc.char_span(*case.span()) or (), rule):
                    token.norm_ = norm or token.norm_
        return doc

    def add_special_case(self, string: str, substrings: Sequence[Mapping[Any, str]]) -> None:
        """As spaCy's: `string` is always cut into tokens with these ORTH, and perhaps NORM."""
        named = [{str(_NAMES.get(k, k)).upper(): v for k, v in x.items()} for x in substrings]
        if any(each.keys() - {"ORTH", "NORM"} for each in named):
            raise NivreError(f"the special case {string!r} may set only ORTH and NORM.")
        rule = [(each.get("ORTH", ""), each.get("NORM", "")) for each in named]
        _check_rule(string, rule)
        self.rules[string] = rule
        self._forget_rules()

    def initialize(
        self, get_examples: Callable[[], Iterable[Example]], *, nlp: Language | None = None
    ) -> None:
        """Learns from the examples' trees, once: later examples may be for other components."""
        if self.cutter is None:
            found = [each for example in get_examples() for each in sentences_of(example.reference)]
            if records_spaces(sentences := [each for each in found if each.heads is not None]):
                self.cutter = train_tokenizer(sentences)

    def to_bytes(self, *, exclude: Iterable[str] = ()) -> bytes:
        return storage.dumps(self._saved())

    def from_bytes(self, bytes_data: bytes, *, exclude: Iterable[str] = ()) -> "LearntTokenizer":
        return self._use(storage.loads(bytes_data, "the saved tokenizer", _check_saved))

    def to_disk(self, path: str | Path, *, exclude: Iterable[str] = ()) -> None:
        storage.write(Path(path), self._saved())

    def from_disk(self, path: str | Path, *, exclude: Iterable[str] = ()) -> "LearntTokenizer":
        return self._use(storage.read(Path(path), _check_saved))

    def _saved(self) -> dict[str, Any]:
        return {"cutter": self.cutter, "rules": self.rules}

    def _use(self, saved: dict[str, Any]) -> "LearntTokenizer":
        self.cutter, self.rules = saved["cutter"], dict(saved["rules"])
        self._forget_rules()
        return self

    def __reduce__(self) -> tuple[Any, ...]:
        return LearntTokenizer, (self.vocab, self.lang), self._saved()


def _check_rule(string: str, rule: Sequence[tuple[str, str]]) -> None:
    forms = [form for form, _ in rule]
    if not (forms and all(forms)) or "".join(forms) != string:
        raise NivreError(f"the tokens {forms} do not spell the special case {string!r}.")


def _check_saved(saved: dict[str, Any]) -> None:
    if not isinstance(saved["cutter"], Cutter | None):
        raise ValueError("it is not a tokenizer")
    for string, rule in saved["rules"].items():
        _check_rule(string, rule)


def doc_of(vocab: Vocab, text: str, tokens: Tokens, keys: dict[str, int] | None = None) -> Doc:
    """As spaCy has it, whitespace beyond one space after a token is a token itself."""
    words, spaces = doc_words(text, tokens.forms, tokens.starts, tokens.ends)
    if keys is not None and not vocab.in_memory_zone:  # type: ignore[attr-defined]
        use_keys(words, keys, vocab.strings)
    return Doc(vocab, words, spaces)
