"""Makes a trained pipeline one of the package's models: python include_model.py FOLDER NAME

Write the model's manifest first; this fills in its labels. With no arguments, it only brings
docs/models.md into line with the manifests.
"""

import json
import sys
from pathlib import Path

from spacy_nivre import included
from spacy_nivre.model import storage
from spacy_nivre.support.files import atomic_file, write_text
from spacy_nivre.tasks.catalogue import models_markdown

PAGE = Path(__file__).parents[1] / "docs" / "models.md"
SMALL = 5_000_000  # bytes
MARK = "<!-- The rest is written by scripts/include_model.py. -->\n\n"


def include(source: Path, target: Path) -> None:
    manifest = json.loads((target / included.MANIFEST_FILE).read_bytes())
    ((name, manifest["labels"]),) = json.loads((source / "meta.json").read_bytes())[
        "labels"
    ].items()
    model = storage.read(source / name / storage.MODEL_FILE)
    # A small model opens quickly however it is compressed.
    is_large = (source / name / storage.MODEL_FILE).stat().st_size > SMALL
    storage.write(target / storage.MODEL_FILE, model, opens_quickly=is_large)
    if (tokenizer := (source / "tokenizer").read_bytes()).startswith(storage.MAGIC):
        with atomic_file(target / included.TOKENIZER_FILE) as file:
            file.write(tokenizer)
    text = json.dumps(manifest, indent=2, ensure_ascii=False)
    write_text(target / included.MANIFEST_FILE, text + "\n")


if __name__ == "__main__":
    if sys.argv[1:]:
        include(Path(sys.argv[1]), included.folder(sys.argv[2]))
    write_text(PAGE, PAGE.read_text("utf-8").partition(MARK)[0] + MARK + models_markdown())
