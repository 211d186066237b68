"""`token._.syntactic_words`: the words that a token stands for, such as `di` and `il` for `del`."""

from typing import Any, NamedTuple

from spacy.tokens import Token

from spacy_nivre.formats.docbin.docs import SYNTACTIC_WORDS


class SyntacticWord(NamedTuple):
    """A node of the tree. Its head is word number `head_word` of the token `head`."""

    text: str
    lemma: str
    pos: str
    tag: str
    morph: str
    dep: str
    head: Token
    head_word: int


def _syntactic_words(token: Token) -> list[SyntacticWord]:
    """The token's entry holds while its text and its arc are as the parser left them.

    The entry is that text, how far away the head starts, and the label; then a row for each word.
    """
    data: Any = token.doc.user_data
    head = token.head
    entry = data.get((*SYNTACTIC_WORDS, token.idx, None))
    if entry and tuple(entry[:3]) == (token.text, head.idx - token.idx, token.dep_):
        rows = [list(row) for row in entry[3]]
        if all(0 <= token.i + row[6] < len(token.doc) for row in rows):
            if len(rows) == 1:
                rows[0][:6] = _annotation(token)
            return [SyntacticWord(*row[:6], token.nbor(row[6]), row[7]) for row in rows]  # type: ignore[call-arg]
    return [SyntacticWord(*_annotation(token), head, 0)]


def _annotation(token: Token) -> tuple[str, str, str, str, str, str]:
    return token.text, token.lemma_, token.pos_, token.tag_, str(token.morph), token.dep_


Token.set_extension("syntactic_words", getter=_syntactic_words, force=True)
