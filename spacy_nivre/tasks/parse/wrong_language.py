"""Notices text that is not in the model's language, and finds the included model that fits it."""

import json
import re
from contextlib import suppress
from functools import cache
from pathlib import Path

from spacy_nivre import included
from spacy_nivre.features.lexicon import FIRST_VALUE, Lexicon, Words
from spacy_nivre.model import storage
from spacy_nivre.model.analyser import Analyser
from spacy_nivre.segmentation.tokenizer import Tokenizer
from spacy_nivre.support.progress import note
from spacy_nivre.treebank.batch import Batch

_SAMPLE, _MOST_SAMPLES = 1500, 20  # characters of each batch, and the batches that are looked at
_FEWEST_WORDS, _ENOUGH_WORDS = 4, 50  # for naming another model, and for warning without one
# Shares of strange words: beyond an included model's usual one, and in all.
_FITS, _ODD = 0.15, 0.25
_ODD_FOR_YOURS, _NEARLY_ALL = 0.6, 0.85
_CANDIDATES = 3  # languages, whose models are opened
_CODES = {"no": "nb"}  # py3langid's, and spaCy's


def strange_words(tokenizer: Tokenizer | None, lexicon: Lexicon, text: str) -> tuple[int, int]:
    """How many words the model has never seen, and how many there are."""
    tokens = tokenizer.tokenize(text).forms if tokenizer else re.findall(r"\w+", text)
    words = [token for token in tokens if token.isalpha()]
    lower = lexicon.encode(Words.of_forms(words))[:, lexicon.lower_column]
    return int((lower < FIRST_VALUE).sum()), len(words)


@cache
def _vocabulary(name: str) -> tuple[Tokenizer | None, Lexicon]:
    """Unlike `included.model`, this keeps none of the model's weights."""
    model = storage.read(included.folder(name) / storage.MODEL_FILE)
    return included.tokenizer(name), model.lexicon


def _best_fit(text: str, own: str | None) -> str | None:
    """The first model that knows enough of the words: of the `own` language, or a likely one."""
    import py3langid  # slow to load

    likely = [_CODES.get(code, code) for code, _ in py3langid.rank(text)[:_CANDIDATES]]
    for name in [own] * (own != included.ANY_LANGUAGE) + likely:
        if name in included.names():
            strange, total = strange_words(*_vocabulary(name), text)
            if strange < (included.manifest(name).strange_words + _FITS) * total:
                return name
    return None


def _language_of(pipeline: str) -> str | None:
    if included.is_included(pipeline):
        return included.manifest(pipeline).language
    with suppress(OSError, ValueError, KeyError):
        return json.loads(Path(pipeline, "meta.json").read_bytes())["lang"]
    return None


class LanguageWatch:
    """It sees the first batches of text, and warns at most once."""

    def __init__(self, pipeline: str, analyser: Analyser) -> None:
        self._pipeline, self._vocabulary = pipeline, (analyser.tokenizer, analyser.model.lexicon)
        self._strange = self._total = 0
        self._odd = _ODD_FOR_YOURS
        if included.is_included(pipeline):
            self._odd = included.manifest(pipeline).strange_words + _ODD
        self._samples_left = _MOST_SAMPLES

    def __call__(self, batch: Batch) -> Batch:
        if not (self._samples_left and (paragraphs := batch.paragraphs)):
            return batch
        spread = paragraphs[:: -(-len(paragraphs) // 10)]
        text = " ".join(each.text[: _SAMPLE // len(spread)] for each in spread)
        strange, total = strange_words(*self._vocabulary, text)
        self._strange, self._total = self._strange + strange, self._total + total
        self._samples_left -= 1
        # A script with no spaces makes few words for a model of another.
        is_enough = self._total >= _FEWEST_WORDS or not text.isascii()
        if is_enough and self._strange > self._odd * self._total:
            self._samples_left = 0
            self._warn(text)
        return batch

    def _warn(self, text: str) -> None:
        own = _language_of(self._pipeline)
        share, fit = self._strange / self._total, _best_fit(text, own)
        warning = f"Warning: {share:.0%} of the words are strange to the model {self._pipeline}."
        # A model from a small treebank knows few words even of its own language.
        if fit and fit != own:
            note(f"{warning} The included model {fit} fits this text.")
        elif not fit and share > _NEARLY_ALL and self._total >= _ENOUGH_WORDS:
            note(f"{warning} Is the text in another language? No included model fits it.")
