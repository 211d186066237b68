"""What an app meets with `en`: long inputs, memory zones and confidences."""

import statistics
import subprocess
import sys

import common
import psutil
from common import EWT
from spacy.tokens import Doc

import spacy_nivre
from spacy_nivre.formats.reader import Reader
from spacy_nivre.tasks.scoring import dev_report

BLANK = """
import sys, time, catalogue
import spacy
if sys.argv[1] == "without":
    find = catalogue.Registry._get_entry_points
    catalogue.Registry._get_entry_points = lambda x: [y for y in find(x) if "nivre" not in y.value]
start = time.perf_counter()
spacy.blank("en")
print(time.perf_counter() - start)
"""
LONG = """
import sys, time, spacy, spacy_nivre
from itertools import cycle, islice
from spacy_nivre.formats.reader import Reader
nlp, size = spacy_nivre.load("en"), int(sys.argv[2])
nlp("Open the model.")
words = islice(cycle([form for each in Reader().read(sys.argv[1]) for form in each.forms]), size)
starts = [True] + [False] * (size - 1) if sys.argv[3] == "sentence" else None
doc = spacy.tokens.Doc(nlp.vocab, list(words), sent_starts=starts)
open("/proc/self/clear_refs", "w").write("5")  # Linux: forget the peak so far
def peak():
    return int(open("/proc/self/status").read().split("VmHWM:")[1].split()[0])
before, start = peak(), time.perf_counter()
nlp(doc)
print(time.perf_counter() - start, peak() - before)
"""


def numbers_from(program, *arguments):
    command = [sys.executable, "-c", program, *map(str, arguments)]
    return map(float, subprocess.run(command, check=True, capture_output=True).stdout.split())


def zone_megabytes(nlp):
    """Resident memory after each million words that the pipeline has never seen."""
    sizes = []
    for zone in range(200):
        with nlp.memory_zone():
            nlp(Doc(nlp.vocab, [f"z{zone}w{word}" for word in range(50_000)]))
        if zone % 20 == 19:
            sizes.append(round(psutil.Process().memory_info().rss / 1e6))
    return sizes


def main():
    args = common.arguments(__doc__)
    nlp, dev = spacy_nivre.load("en"), common.treebank(args, EWT, "dev")
    common.header("What", "Measured")
    unused = statistics.median(
        next(numbers_from(BLANK, "with")) - next(numbers_from(BLANK, "without")) for _ in range(15)
    )
    common.row("Added to `spacy.blank`", f"{unused:.3f} s")
    for kind, size in (("Doc", 10**5), ("Doc", 10**6), ("sentence", 10**4), ("sentence", 10**5)):
        seconds, kilobytes = numbers_from(LONG, dev, size, kind)
        common.row(f"One {kind} of {size:,} words", f"{seconds:.2f} s, {kilobytes / 1e3:.0f} MB")
    common.row("Memory zones, MB after each million new words", zone_megabytes(nlp))
    test = list(Reader().read(common.treebank(args, EWT, "test")))
    print(dev_report(nlp, test, "Test set, with confidences calibrated on the dev set"))


if __name__ == "__main__":
    main()
