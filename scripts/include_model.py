"""Makes a trained pipeline one of the package's models: python include_model.py FOLDER NAME [MB]

Write the model's manifest first; this fills in its labels. With MB, an encoder's weights for
spellings are rounded until the model fits in so many megabytes. With no arguments, it only brings
docs/models.md into line with the manifests.
"""

import json
import sys
from dataclasses import replace
from itertools import chain
from pathlib import Path

from clone import ROOT, use_models_of_clone

from spacy_nivre import included
from spacy_nivre.encoding.inputs import WordInputs
from spacy_nivre.model import storage
from spacy_nivre.support.files import atomic_file, write_text
from spacy_nivre.tasks.catalogue import models_markdown
from spacy_nivre.training.encoder.weights import encoder_of, quantized

PAGE = ROOT / "docs" / "models.md"
SMALL, MANIFEST_ROOM = 5_000_000, 10_000  # bytes
LEVELS = (21, 15, 11, 9, 7, 5)  # on each side of zero
MARK = "<!-- The rest is written by scripts/include_model.py. -->\n\n"


def coarsened(model, levels):
    encoder = encoder_of(model)
    fields = encoder.inputs.fields
    rows, scales = quantized(fields["rows"] * fields["scales"][:, None], levels)
    inputs = WordInputs(**fields | {"rows": rows, "scales": scales})
    stages = (replace(x, inputs=inputs) if x is encoder else x for x in model.stages)
    return replace(model, stages=tuple(stages))


def fitted(model, room):
    for each in chain([model], (coarsened(model, levels) for levels in LEVELS)):
        if len(storage.dumps(each)) < room:
            return each
    sys.exit("the model does not fit. Train it with a smaller `size`.")


def include(source: Path, target: Path, megabytes: str | None = None) -> None:
    manifest = json.loads((target / included.MANIFEST_FILE).read_bytes())
    ((name, manifest["labels"]),) = json.loads((source / "meta.json").read_bytes())[
        "labels"
    ].items()
    model = storage.read(source / name / storage.MODEL_FILE)
    manifest["fingerprint"] = included.fingerprint(model)
    if megabytes:
        others = (source / "tokenizer").stat().st_size + MANIFEST_ROOM
        model = fitted(model, float(megabytes) * 1e6 - others)
    # A small model opens quickly however it is compressed.
    is_large = len(storage.dumps(model)) > SMALL
    storage.write(target / storage.MODEL_FILE, model, opens_quickly=is_large)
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
