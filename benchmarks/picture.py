"""Draws accuracy against speed, from the first table of docs/benchmarks.md.

python benchmarks/picture.py
"""

import re
from pathlib import Path

import matplotlib.pyplot as plt

DOCS = Path(__file__).parents[1] / "docs"
OURS, PEERS = "#0b6bcb", "#666666"


def points():
    """Each parser that has a speed: its name, that speed, and its LAS."""
    table = re.search(r"(?m)(^\|.*\n)+", (DOCS / "benchmarks.md").read_text("utf-8"))[0]
    names, _, *rows = ([cell.strip() for cell in x.split("|")[1:-1]] for x in table.splitlines())
    for cells in (dict(zip(names, each)) for each in rows):
        if speed := cells["Speed, times spaCy's"]:
            yield cells["Parser"].replace("`", ""), float(speed), float(cells["LAS"])


if __name__ == "__main__":
    figure, axes = plt.subplots(figsize=(6.4, 2.8), layout="constrained")
    for name, speed, las in points():
        colour = OURS if name.startswith("Ours") else PEERS
        axes.plot(speed, las, "o", color=colour)
        place = dict(xytext=(0, 7), textcoords="offset points", ha="center")
        axes.annotate(name, (speed, las), color=colour, **place)
    axes.set(xscale="log", xlim=(0.22, 90), ylim=(77, 88))
    axes.set_xticks(ticks := [0.3, 1, 3, 10, 30], [f"{each}×" for each in ticks])
    axes.set(xlabel="Speed on one core, against spaCy's parser", ylabel="Accuracy (LAS)")
    axes.minorticks_off()
    axes.spines[["top", "right"]].set_visible(False)
    figure.savefig(DOCS / "accuracy-and-speed.png", dpi=110, metadata={"Software": None})
