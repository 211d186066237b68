"""Markdown, which is read as the web page that it gives."""

import re
from collections.abc import Iterator

from spacy_nivre.formats.contract import Document, Format, Reading
from spacy_nivre.formats.streams import Input
from spacy_nivre.formats.text.html import text_of

_FRONT_MATTER = re.compile(r"\A---\s*\n[\w-]+:.*?\n---\s*\n", re.DOTALL)  # a site's settings
_DEEPEST = 200  # lists in lists. The library's own limit is ten, and it drops what lies deeper


def read(source: Input, reading: Reading) -> Iterator[Document]:
    from markdown_it import MarkdownIt
    from mdit_py_plugins.footnote import footnote_plugin

    markdown = MarkdownIt("commonmark", {"maxNesting": _DEEPEST}).enable(["table", "strikethrough"])
    page = markdown.use(footnote_plugin).render(_FRONT_MATTER.sub("", source.text()))
    yield Document(source.id, [text_of(page)])


FORMAT = Format("markdown", (".md", ".markdown"), read)
