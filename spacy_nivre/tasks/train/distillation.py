"""Training data from raw text and a teacher: any spaCy pipeline that parses."""

import hashlib
import sys
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import compress
from pathlib import Path
from random import Random
from typing import Any, NamedTuple

from spacy.language import Language

from spacy_nivre import included
from spacy_nivre.encoding.transformer import quick_floats, use_one_thread
from spacy_nivre.features.normal_forms import is_unspaced
from spacy_nivre.formats.docbin.stored_doc import sentences_of
from spacy_nivre.formats.listing import Paths, list_files
from spacy_nivre.formats.reader import Reader
from spacy_nivre.formats.writing import write_sentences
from spacy_nivre.pipeline.annotation.texts import tokenized
from spacy_nivre.pipeline.component import NivreParser
from spacy_nivre.pipeline.language_tokenizer import use_language_tokenizer
from spacy_nivre.pipeline.loading import load
from spacy_nivre.pipeline.tokenizer import LearntTokenizer
from spacy_nivre.support.errors import InputError, NivreError
from spacy_nivre.support.files import in_order
from spacy_nivre.support.parallel import has_cluster, sharing, workers
from spacy_nivre.support.progress import note, report_count
from spacy_nivre.tasks.parse.file_parser import FileParser
from spacy_nivre.training.augmentation.silver_trees import as_silver
from spacy_nivre.treebank.batch import Paragraph
from spacy_nivre.treebank.sentence import Sentence, Surroundings

_LONGEST_TEXT = 10_000  # characters; a neural parser needs far more memory a word than ours does
_CHARACTERS_A_PART = 30_000  # the most labelling that a kill can lose, for each worker
_WORDS_FOR_WORKERS = 20_000
_CHARACTERS_A_WORD = 1.6  # in a script with no spaces


class Teacher:
    """A pipeline that labels raw text. Its trees are kept in `folder`, a file for each part.

    A file's name is a digest of the teacher and the part's text, so it is never out of date.
    """

    def __init__(self, name: str, folder: Path, jobs: int = -1) -> None:
        self.name, self.nlp, self.folder, self.jobs = name, load(name), folder, jobs

    @cached_property
    def _digest(self) -> bytes:
        home = self.nlp.path or included.folder(self.name)
        digest = hashlib.sha256(self.name.encode() if self.nlp.path is None else b"")
        for path in in_order(home.rglob("*")):
            if path.is_file() and path.resolve().parent != self.folder:
                digest.update(path.read_bytes())
        return digest.digest()

    def trees(self, parts: Sequence[list[str]]) -> Iterator[Sentence]:
        files = list(map(self._file_of, parts))
        if kept := sum(map(Path.exists, files)):
            note(f"Using the trees in {self.folder} for {kept:,} of the {len(parts):,} parts.")
        sizes = [round(sum(map(count_words, texts))) for texts in parts]
        missing = [not file.exists() for file in files]
        n_words = sum(compress(sizes, missing))
        # For a little text, workers would take longer to start than to label it.
        alone = n_words < _WORDS_FOR_WORKERS and not has_cluster()
        with (
            workers(1 if alone else self.jobs),
            sharing(_Labeller(self.nlp)) as mapper,
            report_count("Labelling", n_words, "words") as advance,
        ):
            labelled = mapper(_Labeller.label, compress(parts, missing))
            for file, size, is_missing in zip(files, sizes, missing):
                if is_missing:
                    if not (sentences := next(labelled)):
                        continue
                    self._make_folder()
                    write_sentences(sentences, file, "conllu")
                    advance(size)
                yield from Reader().read_trees(file)

    def _file_of(self, texts: list[str]) -> Path:
        digest = hashlib.sha256(self._digest + "\n".join(texts).encode())
        return self.folder / f"{digest.hexdigest()[:20]}.conllu"

    def _make_folder(self) -> None:
        try:
            self.folder.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            cause = f"the folder for the teacher's trees cannot be made: {error.strerror}."
            raise InputError(self.folder, None, cause) from None


@dataclass
class _Labeller:
    """A teacher as a worker has it. It is sent whole, since a cluster may not share our files."""

    nlp: Language

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)
        if "torch" in sys.modules:  # which a transformer has loaded by now
            use_one_thread()

    @quick_floats()
    def label(self, texts: list[str]) -> list[Sentence]:
        if self.nlp.pipeline and isinstance(self.nlp.pipeline[-1][1], NivreParser):
            # Unlike a Doc, this has the words of multiword tokens.
            given = [Paragraph(text + " ", "newpar") for text in texts]
            return FileParser(self.nlp).text_sentences(given)
        # A transformer pads each batch to its longest text.
        ordered = sorted(texts, key=len)
        docs = self.nlp.pipe((tokenized(self.nlp, text) for text in ordered), batch_size=8)
        parsed, sentences = dict(zip(ordered, docs)), []
        for doc in map(parsed.__getitem__, texts):
            if not doc.has_annotation("DEP", require_complete=True):
                raise NivreError("the teacher does not parse: it needs a parser in its pipeline.")
            for number, sentence in enumerate(sentences_of(doc)):
                sentence.surroundings = Surroundings(opens="" if number else "newpar")
                sentences.append(sentence)
        return sentences


class RawInput(NamedTuple):
    """What `--raw` holds: trees that a teacher has made, and each file's distinct paragraphs."""

    trees: list[Sentence]
    files: list[list[str]]

    @classmethod
    def read(cls, paths: Paths, reader: Reader, with_treebanks: bool) -> "RawInput":
        """`with_treebanks` tells which of a folder's files count."""
        own, seen = replace(reader, format=None), set[str]()  # that format is the treebank's
        raw = cls([], [])
        for path in list_files(paths, treebanks=with_treebanks, texts=True):
            raw.files.append([])
            for batch in own.batches([path], _LONGEST_TEXT):
                if batch.record:
                    raw.trees.extend(as_silver(batch.record.sentences(True, own.reject)))
                for text in (" ".join(paragraph.text.split()) for paragraph in batch.paragraphs):
                    if text and text not in seen:
                        seen.add(text)
                        raw.files[-1].append(text)
        return raw

    @property
    def paragraphs(self) -> list[str]:
        return [text for texts in self.files for text in texts]

    def respelt(self, letters: Mapping[str, str]) -> "RawInput":
        table = str.maketrans(dict(letters))
        return self._replace(files=[[x.translate(table) for x in own] for own in self.files])

    def sample(self, n_words: float) -> list[str]:
        """Paragraphs at random, with as many words from each file as far as it has them."""
        files, chosen = sorted(self.files, key=lambda texts: sum(map(len, texts))), []
        for number, texts in enumerate(files):
            limit = n_words - n_words / (len(files) - number)
            for text in Random(0).sample(texts, len(texts)):
                if n_words <= limit:
                    break
                chosen.append(text)
                n_words -= count_words(text)
        return chosen

    def silver_trees(
        self, teacher: Teacher | None, n_words: int | None = None, more: Sequence[str] = ()
    ) -> Iterator[Sentence]:
        """Those that it has, and then those that the teacher gives to its text, or to a sample
        of it, and to `more` paragraphs."""
        yield from self.trees
        if teacher:
            texts = self.paragraphs if n_words is None else self.sample(n_words)
            yield from teacher.trees(_parts(list(dict.fromkeys([*texts, *map(str.strip, more)]))))


def silver_trees(paths: Paths, teacher: Teacher, reader: Reader) -> Iterator[Sentence]:
    return RawInput.read(paths, reader, with_treebanks=False).silver_trees(teacher)


def count_words(text: str) -> float:
    """An estimate, which serves for scripts with no spaces too."""
    return text.count(" ") + 1 + sum(map(is_unspaced, text)) / _CHARACTERS_A_WORD


def _parts(texts: Sequence[str]) -> list[list[str]]:
    parts, size = list[list[str]](), _CHARACTERS_A_PART
    for text in texts:
        if size >= _CHARACTERS_A_PART:
            parts.append([])
            size = 0
        parts[-1].append(text)
        size += len(text)
    return parts


def copy_tokenizer(teacher: Language, student: Language) -> None:
    """A stand-in must cut text as its teacher does."""
    kind = type(student.tokenizer)
    if kind is LearntTokenizer and type(teacher.tokenizer) is not kind:
        use_language_tokenizer(student)
    if teacher.lang == student.lang and type(teacher.tokenizer) is type(student.tokenizer):
        student.tokenizer.from_bytes(teacher.tokenizer.to_bytes(exclude=["vocab"]))  # type: ignore[union-attr]
