"""Makes a trained pipeline one of the package's models: python include_english.py FOLDER NAME"""

import json
import sys
from pathlib import Path

from spacy_nivre import english
from spacy_nivre.model import storage
from spacy_nivre.support.files import atomic_file, write_text

if __name__ == "__main__":
    source, target = Path(sys.argv[1]), english.folder(sys.argv[2])
    ((name, labels),) = json.loads((source / "meta.json").read_bytes())["labels"].items()
    model = storage.read(source / name / storage.MODEL_FILE)
    storage.write(target / storage.MODEL_FILE, model, opens_quickly=True)
    if (tokenizer := (source / "tokenizer").read_bytes()).startswith(storage.MAGIC):
        with atomic_file(target / english.TOKENIZER_FILE) as file:
            file.write(tokenizer)
    write_text(target / english.LABELS_FILE, "\n".join(labels) + "\n")
