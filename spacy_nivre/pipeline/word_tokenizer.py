"""Gives an included model its tokenizer where spaCy's gives no words.

For Chinese that gives characters, for Korean morphemes, and for Vietnamese, without its segmenter,
syllables. For Hebrew and Arabic it leaves prepositions and articles on the next word.
"""

import weakref
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any

from spacy.language import Language
from spacy.tokenizer import Tokenizer
from spacy.training import Example

from spacy_nivre import included
from spacy_nivre.config.saved_pipeline import TOKENIZER
from spacy_nivre.model import storage
from spacy_nivre.pipeline.tokenizer import LearntTokenizer


def use_tokenizer_of(model: str, nlp: Language, is_named: bool) -> None:
    """`is_named` says that the config names the model."""
    path = included.folder(model) / included.TOKENIZER_FILE
    # Other components have learnt from spaCy's tokens, and those must then stay.
    is_plain = type(nlp.tokenizer) is Tokenizer and not nlp.component_names
    leaves_clitics = is_plain and included.manifest(model).cuts_clitics
    if (leaves_clitics or _gives_no_words(nlp.tokenizer)) and path.exists():
        tokenizer = LearntTokenizer(nlp.vocab, nlp.lang or "xx") if is_named else _Provisional(nlp)
        tokenizer.from_bytes(path.read_bytes())
        nlp.tokenizer = tokenizer
        nlp.config["nlp"]["tokenizer"] = {"@tokenizers": TOKENIZER}


def _gives_no_words(tokenizer: object) -> bool:
    return (
        getattr(tokenizer, "segmenter", None) == "char"
        or getattr(tokenizer, "use_pyvi", None) is False
        or type(tokenizer).__name__ == "KoreanTokenizer"
    )


class _Provisional(LearntTokenizer):
    """The default model's tokenizer, which is dropped when loading or training replaces the model.

    A factory cannot tell a new pipeline from a saved one that is about to be loaded.
    """

    def __init__(self, nlp: Language) -> None:
        super().__init__(nlp.vocab, nlp.lang or "xx")
        self._pipeline = weakref.ref(nlp)
        self._former: Any = nlp.tokenizer
        self._former_config = nlp.config["nlp"]["tokenizer"]

    def _leave(self) -> Any:
        if nlp := self._pipeline():
            nlp.tokenizer, nlp.config["nlp"]["tokenizer"] = self._former, self._former_config
        return self._former

    def initialize(
        self,
        get_examples: Callable[[], Iterable[Example]],
        *,
        nlp: Language | None = None,
        pkuseg_model: str | None = None,
        pkuseg_user_dict: str | None = None,
    ) -> None:
        if any(example.reference.has_annotation("DEP") for example in get_examples()):
            self._leave()

    def from_bytes(self, bytes_data: bytes, *, exclude: Iterable[str] = ()) -> Any:
        if bytes_data.startswith(storage.MAGIC):
            return super().from_bytes(bytes_data)
        return self._leave().from_bytes(bytes_data, exclude=exclude)

    def from_disk(self, path: str | Path, *, exclude: Iterable[str] = ()) -> Any:
        if Path(path).is_file() and Path(path).read_bytes().startswith(storage.MAGIC):
            return super().from_disk(path)
        return self._leave().from_disk(path, exclude=exclude)
