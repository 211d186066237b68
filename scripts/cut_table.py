"""Cuts a table of subword vectors from XLM-R's input embeddings (Conneau et al. 2020).

python scripts/cut_table.py FOLDER

It needs the packages huggingface_hub and safetensors. A released table must never be replaced.
"""

import argparse
import json
from pathlib import Path

import numpy as np
from huggingface_hub import hf_hub_download
from safetensors import safe_open

from spacy_nivre.encoding.subwords import N_BUCKETS, places
from spacy_nivre.encoding.table import ARRAYS, CHECKSUMS_FILE, checksum

SOURCE = "FacebookAI/xlm-roberta-base"
CODE_BYTES = 32
BITS = 2  # for each number of a vector


def subwords():
    """Each subword, its log probability and its embedding. Control symbols are left out."""
    tokenizer = json.loads(Path(hf_hub_download(SOURCE, "tokenizer.json")).read_bytes())
    with safe_open(hf_hub_download(SOURCE, "model.safetensors"), "numpy") as file:
        embeddings = file.get_tensor("roberta.embeddings.word_embeddings.weight")
    pieces, scores = map(np.array, zip(*tokenizer["model"]["vocab"]))
    real = scores < 0
    return pieces[real].tolist(), scores[real], embeddings[real]


def principal_components(embeddings, width):
    centred = embeddings - embeddings.mean(axis=0)
    _, axes = np.linalg.eigh(centred.T.astype(np.float64) @ centred)
    axes = axes[:, : -width - 1 : -1]
    axes *= np.sign(axes[np.abs(axes).argmax(axis=0), range(width)])  # a sign is arbitrary
    components = centred @ axes.astype(np.float32)
    return components / components.std(axis=0)


def quantize(components, bits):
    """The codes, and what each byte stands for. The levels have the least error (Lloyd 1982)."""
    sample = components.ravel()[::101]
    levels = np.quantile(sample, (np.arange(1 << bits) + 0.5) / (1 << bits))
    for _ in range(100):
        nearest = np.searchsorted((levels[1:] + levels[:-1]) / 2, sample)
        levels = np.bincount(nearest, sample) / np.bincount(nearest)
    nearest = np.searchsorted((levels[1:] + levels[:-1]) / 2, components).astype(np.uint8)
    shifts = np.arange(0, 8, bits, dtype=np.uint8)
    codes = (nearest.reshape(len(components), CODE_BYTES, -1) << shifts).sum(axis=2, dtype=np.uint8)
    return codes, levels[np.arange(256)[:, None] >> shifts & (1 << bits) - 1].astype(np.float32)


def write_table(folder, pieces, scores, codes, levels):
    buckets, fingerprints = places(pieces)
    order = np.argsort(buckets, kind="stable")
    starts = np.searchsorted(buckets[order], np.arange(N_BUCKETS + 1)).astype(np.int32)
    costs = np.rint(-10 * scores).clip(0, 255).astype(np.uint8)
    folder.mkdir(parents=True, exist_ok=True)
    for name, array in zip(
        ARRAYS, (starts, fingerprints[order], costs[order], codes[order], levels)
    ):
        np.save(folder / f"{name}.npy", array)
    checksums = {f"{name}.npy": checksum(folder / f"{name}.npy") for name in ARRAYS}
    (folder / CHECKSUMS_FILE).write_text(json.dumps(checksums, indent=2) + "\n", "utf-8")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    folder = parser.parse_args().folder
    pieces, scores, embeddings = subwords()
    components = principal_components(embeddings, CODE_BYTES * 8 // BITS)
    write_table(folder, pieces, scores, *quantize(components, BITS))
