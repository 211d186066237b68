"""A pretrained transformer's files, pinned so that a model reads only those it was trained with."""

import hashlib
import json
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path, PureWindowsPath
from typing import Any

from spacy_nivre.support.errors import MissingPart, NivreError

SETTING = "`transformer` in the block [components.nivre_parser.guide] of the pipeline's config.cfg"
_CONFIGS = ("config.json", "tokenizer_config.json")
_VOCABULARIES = (
    "tokenizer.json", "added_tokens.json", "special_tokens_map.json", "vocab.txt", "vocab.json",
    "merges.txt", "spiece.model", "sentencepiece.bpe.model", "spm.model", "tokenizer.model",
)  # fmt: skip
# transformers reads the first of these that there is. An index lists shards.
_WEIGHTS = (
    "model.safetensors", "model.safetensors.index.json",
    "pytorch_model.bin", "pytorch_model.bin.index.json",
)  # fmt: skip


@dataclass(frozen=True)
class Checkpoint:
    """`name` is a folder's absolute path, or a name at Hugging Face, where `revision` is a commit.

    `digests` has each file's name and SHA-256. A model of format 3 has no digests and no revision.
    """

    name: str
    revision: str | None = None
    digests: tuple[tuple[str, str], ...] = ()

    @property
    def is_folder(self) -> bool:
        return bool(PureWindowsPath(self.name).anchor)  # whichever system wrote the path

    def at(self, folder: Path) -> "Checkpoint":
        return replace(self, name=str(folder.resolve()), revision=None)

    def file(self, name: str) -> Path | None:
        """None if it has no such file. One at Hugging Face is fetched into the cache."""
        if self.is_folder:
            return path if (path := Path(self.name, name)).is_file() else None
        from huggingface_hub import hf_hub_download
        from huggingface_hub.errors import EntryNotFoundError

        with suppress(EntryNotFoundError):
            return Path(hf_hub_download(self.name, name, revision=self.revision))
        return None

    def weights(self) -> list[str]:
        """The names of the files that the weights are read from."""
        for name in _WEIGHTS:
            if file := self.file(name):
                shards = _json(file)["weight_map"].values() if file.suffix == ".json" else ()
                return [name, *sorted(set(shards))]
        return []

    def changed_files(self) -> list[str]:
        """Those that are missing, new or altered since it was pinned."""
        if not (pinned := dict(self.digests)):
            return []
        names = {*pinned, *self.weights()}
        if self.is_folder and self.file("tokenizer.json"):  # it overrides the other vocabularies
            names.add("tokenizer.json")
        return [name for name in sorted(names) if _digest(self.file(name)) != pinned.get(name)]

    def check(self) -> None:
        if self.is_folder and not Path(self.name).is_dir():
            raise MissingPart(
                f"the transformer's folder {self.name} is not there. "
                f"If it has moved, give its new path as {SETTING}."
            )
        with loading(self.name):
            changed = self.changed_files()
        if changed:
            raise MissingPart(
                f"the transformer {self.name!r} is not the one that this model was trained with. "
                f"Changed or missing: {', '.join(changed)}. Give the path of an unchanged copy "
                f"as {SETTING}, or train the model again."
            )

    def refuse_code(self) -> None:
        """Its configs may name Python modules, or kernels that transformers would fetch and run."""
        for file in filter(None, map(self.file, _CONFIGS)):
            for key, value in _json(file).items():
                if value and (
                    key == "auto_map" or ("_implementation" in key and "/" in str(value))
                ):
                    raise MissingPart(
                        f"the transformer {self.name!r} has code of its own ({key} in "
                        f"{file.name}), which spacy-nivre never runs. Choose one whose "
                        "architecture is built into the package transformers."
                    )


def pin(name: str) -> Checkpoint:
    """A folder, or the newest revision of a name at Hugging Face, as it is now."""
    from huggingface_hub.errors import HFValidationError
    from huggingface_hub.utils import validate_repo_id

    if Path(name).is_dir():
        found = Checkpoint(str(Path(name).resolve()))
    else:
        try:
            validate_repo_id(name)
        except HFValidationError:
            raise MissingPart(f"there is no transformer's folder {name}.") from None
        found = Checkpoint(name)
    with loading(name):
        if (config := found.file("config.json")) is None:
            raise OSError(f"Its config.json cannot be {'found' if found.is_folder else 'fetched'}.")
        if not found.is_folder:
            found = replace(found, revision=config.parent.name)  # the cache's folder for a commit
        found.refuse_code()
        digests = {x: _digest(found.file(x)) for x in (*_CONFIGS, *_VOCABULARIES, *found.weights())}
    return replace(found, digests=tuple((x, digest) for x, digest in digests.items() if digest))


@contextmanager
def loading(name: str) -> Iterator[None]:
    try:
        yield
    except (NivreError, MemoryError):
        raise
    except Exception as error:  # the files may be anything, and their readers raise anything
        cause = str(error).strip().partition("\n")[0]
        raise MissingPart(f"the transformer {name!r} cannot be loaded. {cause}") from None


def _json(file: Path) -> Any:
    return json.loads(file.read_bytes())


def _digest(file: Path | None) -> str | None:
    if file is None:
        return None
    status = file.stat()
    return _sha256(file, (status.st_ino, status.st_size, status.st_mtime_ns, status.st_ctime_ns))


@cache
def _sha256(file: Path, _version: tuple[int, ...]) -> str:
    digest = hashlib.sha256()
    with file.open("rb") as stream:
        while block := stream.read(1 << 20):
            digest.update(block)
    return digest.hexdigest()
