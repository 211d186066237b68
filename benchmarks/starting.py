"""What each model costs before its first word, and what a second thread gains.

python benchmarks/starting.py TEXT MODEL...
"""

import statistics
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path

from apps import numbers_from
from common import compare_speed, header, row, seconds
from speed import COMMAND

from spacy_nivre.tasks.file_parser import FileParser

ROUNDS, BATCH, N_BATCHES = 5, 100, 8
LOAD = """
import sys, time, spacy
start = time.perf_counter()
import spacy_nivre
spacy_nivre.load(sys.argv[1])("It works.")
print(time.perf_counter() - start)
"""


def process_seconds(*words):
    run = partial(subprocess.run, input=b"Hello.", check=True, capture_output=True)
    return seconds(lambda: run([sys.executable, *words]))


def threads_seconds(analyser, batches, threads):
    with ThreadPoolExecutor(threads) as pool:
        return seconds(lambda: list(pool.map(analyser.text, batches)))


if __name__ == "__main__":
    texts = Path(sys.argv[1]).read_text("utf-8").strip().split("\n\n")
    batches = [texts[n * BATCH : (n + 1) * BATCH] for n in range(N_BATCHES)]
    header("Model", "One word, times `import spacy`", "Loading, s", "Two threads, times one")
    for model in sys.argv[2:]:
        word = partial(process_seconds, *COMMAND[:-1], model, "-")
        start = 1 / compare_speed(word, partial(process_seconds, "-c", "import spacy"), ROUNDS)[0]
        loading = statistics.median(next(numbers_from(LOAD, model)) for _ in range(3))
        timings = [partial(threads_seconds, FileParser(model).analyser, batches, n) for n in (2, 1)]
        row(model, f"{start:.2f}", f"{loading:.2f}", f"{compare_speed(*timings, 3)[0]:.2f}")
