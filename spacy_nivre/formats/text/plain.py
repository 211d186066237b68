"""Plain text: prose, or text that the user has cut into sentences or words."""

from collections.abc import Iterable, Iterator
from itertools import chain, groupby

from spacy_nivre.formats.conll.editing import gap_after
from spacy_nivre.formats.contract import Document, Format, Output, Reading
from spacy_nivre.formats.streams import Input, open_output
from spacy_nivre.formats.text.paragraphs import LONGEST_LINE, sentences_of_lines
from spacy_nivre.treebank.batch import LINES, PROSE, TOKENS, Batch, Paragraph, Record
from spacy_nivre.treebank.sentence import BLANK, Sentence, Surroundings, batches
from spacy_nivre.treebank.surface import running_text


def read(source: Input, reading: Reading) -> Iterator[Document]:
    yield Document(source.id, source.unmarked_blocks(LONGEST_LINE))


def read_words(source: Input, reading: Reading) -> Iterator[Record]:
    """A word a line, and a blank line after each sentence."""

    def sentences(document: Document) -> Iterator[Sentence]:
        forms, opens = list[str](), "newdoc"
        for word in chain(sentences_of_lines(document), [Paragraph("", "newpar")]):
            if word.opens and forms:
                around = Surroundings(source.name, opens, document=document.id)
                yield Sentence(forms, *[[BLANK] * len(forms)] * 4, surroundings=around)  # type: ignore[misc,arg-type]
                forms, opens = [], ""
            forms.append(word.text[:-1])

    return map(Record, batches(sentences(next(read(source, reading)))))


def write(all_batches: Iterable[Batch], output: Output) -> None:
    """Text as it was read, or the text of sentences, with a blank line between paragraphs."""
    with open_output(output.path) as file:
        last = "\n\n"
        for each in _paragraphs(all_batches):
            gap = gap_after(last) if each.opens == "newdoc" else ""
            file.write((gap + (last := each.typed or each.text)).encode())


def _paragraphs(all_batches: Iterable[Batch]) -> Iterator[Paragraph]:
    for has_words, run in groupby(all_batches, lambda batch: batch.has_words):
        if has_words:
            texts = running_text(each for batch in run for each in batch.sentences())
            yield from (Paragraph(text.strip() + "\n", "newdoc") for text in texts)
        else:
            yield from (each for batch in run for each in batch.paragraphs)


FORMATS = [
    Format(PROSE, (), read, write),  # .txt is no telling ending: treebanks have it too
    Format(LINES, (), read),
    Format(TOKENS, (), read),
    Format("words", (), read_words),
]
