"""How an included model is trained: the `recipe` in its manifest, with these defaults."""

import json
from dataclasses import dataclass, field

from clone import ROOT

from spacy_nivre.included import MANIFEST_FILE


@dataclass(frozen=True)
class Recipe:
    """`lang` is the manifest's language. The rest are the keys of its `recipe`."""

    lang: str
    teacher: str | None = None  # a spaCy pipeline to copy, in place of the treebanks' trees
    transformer: str | None = None  # under a teacher that learns from the treebanks
    labelled: int = 400_000  # words, for the teacher
    official_split: bool = False  # the train and dev files are used as they are
    related: list[str] = field(default_factory=list)  # how other conventions' files' names start
    advisers: dict[str, int] = field(default_factory=dict)  # spaCy pipelines, and words for each
    lists: list[str] = field(default_factory=list)  # of language_lists.py
    variants: dict[str, int] = field(default_factory=dict)  # how many, from each model's trees
    wordnet: bool = False  # whether inform_english.py has the last word
    config: str = "encoder"
    guide: dict[str, float] = field(default_factory=lambda: {"size": 16_000})
    tagger: dict[str, int] = field(default_factory=dict)
    megabytes: float = 1.6  # for include_model.py

    @classmethod
    def of(cls, name):
        """A name with no manifest is a language's code."""
        path = ROOT / "spacy_nivre" / "included" / name / MANIFEST_FILE
        manifest = json.loads(path.read_bytes()) if path.exists() else {"language": name}
        return cls(manifest["language"], **manifest.get("recipe", {}))

    def options(self):
        """Those of `train` that name no file."""
        options = ["--labelled", self.labelled, "--teacher", self.teacher or "transformer"]
        options += ["--transformer", self.transformer] if self.transformer else []
        return [*options, *self.settings()]

    def settings(self):
        """Those that do not concern a teacher."""
        options = ["--lang", self.lang, "--config", self.config]
        for block in ("guide", "tagger"):
            for key, value in getattr(self, block).items():
                options += [f"--components.nivre_parser.{block}.{key}", value]
        return options


def data_folder(output):
    """It has what `train` read, and the text that it did not."""
    return output.with_name(f"{output.name}-data")
