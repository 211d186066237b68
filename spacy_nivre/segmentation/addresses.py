"""The shapes of addresses and file names, which are too rare in treebanks to learn.

Every repeat in a pattern is bounded or cannot fail, so that no text takes more than linear time.
"""

import re
from collections.abc import Container, Iterator

from spacy_nivre.features.scripts import FULL_STOPS, IN_A_WORD, UNSPACED

_REST = rf"[^\s<>\"“”«»，；！？（）、{FULL_STOPS.replace('.', '')}]"
_URL = re.compile(rf"(?<![a-z0-9])(?:(?:https?|s?ftp|file)://|www\.|mailto:){_REST}+", re.I)
_DOMAIN = re.compile(r"@[a-z0-9-]{1,63}(?:\.[a-z0-9-]{1,63}){1,8}", re.I)
_HANDLE = re.compile(r"[@#](?<![^\s(\[\"“].)[a-zA-Z]\w{2,40}", re.ASCII)
_MAILBOX = re.compile(r"[a-z0-9][a-z0-9._%+-]*$", re.I)
# An ending in Title Case is more often a sentence that lacks the space before it.
_ENDING = re.compile(
    r"\.(?:[a-z][a-z0-9]{0,23}|[A-Z][A-Z0-9]{1,4}|[0-9][a-z]{1,2}[0-9]?|Com|Org|Net)"
    rf"(?![^\W{UNSPACED}\u2e80-\ud7af]|\.[a-z])"
)
# Read backwards from the ending: the name, and the folders before it.
_NAME = re.compile(
    rf"(?![-.])(?:{IN_A_WORD}|[_+\u0300-\u036f]|[-.](?=\w)|[/\\]|:(?<=\\:)\w\b|~(?<=/~))+"
)
_TAIL = re.compile(rf"(?::[0-9]{{2,5}}\b)?(?:/{_REST}*)?")
_LONGEST_NAME = 200
_FROM_FULL_WIDTH = {code + 0xFEE0: code for code in range(0x21, 0x7F) if chr(code) not in ",;!?()"}


def addresses(text: str, common: Container[str] = ()) -> Iterator[tuple[int, int]]:
    """Where each starts and ends. They may overlap.

    A name does not end in one of the `common` words: that is a sentence with no space before it.
    """
    if "＠" in text or "／" in text or "ｗ" in text:
        text = text.translate(_FROM_FULL_WIDTH)
    for handle in _HANDLE.finditer(text) if "@" in text or "#" in text else ():
        yield handle.span()
    done = 0
    for ending in _ENDING.finditer(text):
        if ending.start() >= done and (start := _name_start(text, ending, common)) is not None:
            done = ending.end() + len(_trimmed(_TAIL.match(text, ending.end())[0]))  # type: ignore[index]
            yield start, done
    for domain in _DOMAIN.finditer(text) if "@" in text else ():
        at = domain.start()
        if mailbox := _MAILBOX.search(text, max(at - 64, 0), at):
            yield mailbox.start(), domain.end()
    if "://" in text or "ww." in text or "WW." in text or "lto:" in text:
        for url in _URL.finditer(text):
            yield url.start(), url.start() + len(_trimmed(url[0]))


def _trimmed(address: str) -> str:
    """Without the marks of the sentence round it."""
    closed = ")" * ("(" not in address) + "]" * ("[" not in address)
    return address.rstrip(".,;:!?'’…*" + closed)


def _name_start(text: str, ending: re.Match[str], common: Container[str]) -> int | None:
    """None if the full stop and what follows it end no name."""
    stop, suffix = ending.start(), ending[0][1:]
    if suffix.lower() in common:
        return None
    if not (name := _NAME.match(text[max(stop - _LONGEST_NAME, 0) : stop][::-1])):
        # As in `.gitignore` and "a .csv file".
        return (
            stop
            if suffix[1:] and suffix.islower() and not text[stop - 1 : stop].strip("( ")
            else None
        )
    last = name[0].partition(".")[0]
    if suffix[0].isdigit() and last[0].isdigit():
        return None  # a measure, as in 2.5kg
    if len(last) == 1 and last.isalpha() and len(suffix) == 1 and suffix not in "cho":
        return None  # an abbreviation, as in e.g
    if suffix.isupper() and last.islower() and len(suffix) == 2:
        return None
    return stop - len(name[0])
