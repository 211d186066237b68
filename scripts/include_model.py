"""Makes a trained pipeline one of the package's models: python include_model.py FOLDER NAME [MB]

Write the model's manifest first; this fills in its labels. Its weights are rounded until
the model fits in MB megabytes, or in those of the manifest's recipe. With no arguments, it only
brings docs/models.md and NOTICE into line with the manifests.
"""

import json
import sys
from pathlib import Path

from clone import ROOT, use_models_of_clone
from rounding import fitted

from spacy_nivre import included
from spacy_nivre.model import storage
from spacy_nivre.support.files import atomic_file, write_text
from spacy_nivre.tasks.catalogue import models_markdown, notice_text

PAGE = ROOT / "docs" / "models.md"
MANIFEST_ROOM = 10_000  # bytes
MARK = "<!-- The rest is written by scripts/include_model.py. -->\n\n"


def include(source: Path, target: Path, megabytes: str | None = None) -> None:
    manifest = json.loads((target / included.MANIFEST_FILE).read_bytes())
    ((name, manifest["labels"]),) = json.loads((source / "meta.json").read_bytes())[
        "labels"
    ].items()
    model = storage.read(source / name / storage.MODEL_FILE)
    manifest["fingerprint"] = included.fingerprint(model)
    if megabytes := megabytes or manifest.get("recipe", {}).get("megabytes"):
        others = (source / "tokenizer").stat().st_size + MANIFEST_ROOM
        model = fitted(model, float(megabytes) * 1e6 - others)
    storage.write(target / storage.MODEL_FILE, model)
    if (tokenizer := (source / "tokenizer").read_bytes()).startswith(storage.MAGIC):
        with atomic_file(target / included.TOKENIZER_FILE) as file:
            file.write(tokenizer)
    text = json.dumps(manifest, indent=2, ensure_ascii=False)
    write_text(target / included.MANIFEST_FILE, text + "\n")


if __name__ == "__main__":
    use_models_of_clone()
    if sys.argv[1:]:
        include(Path(sys.argv[1]), included.folder(sys.argv[2]), *sys.argv[3:])
    write_text(PAGE, PAGE.read_text("utf-8").partition(MARK)[0] + MARK + models_markdown())
    write_text(ROOT / "NOTICE", notice_text())
