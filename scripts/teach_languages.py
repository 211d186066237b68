"""Runs the workflow `language` for many models, one to a core: it trains, includes and checks each.

python scripts/teach_languages.py OUT_DIR LANGUAGES NAME... [--jobs N]

LANGUAGES has a folder for each language's code, with its treebanks and a folder `raw`. A model that
fails does not stop the others, and OUT_DIR has each one's log. Run it again after a stop or a
failure, and it goes on: what has passed is left alone.
"""

import argparse
import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path
from threading import Lock

from recipes import Recipe, data_folder

INCLUDING = Lock()  # which rewrites the files that list every model


def run_script(log, name, *arguments):
    command = [sys.executable, Path(__file__).with_name(name), *arguments]
    with log.open("ab") as file:
        subprocess.run(command, stdout=file, stderr=file, check=True)


def build(name, home, languages, run=run_script):
    """Whether the model has passed."""
    output, log, passed = (home / f"{name}{end}" for end in ("", ".log", ".passed"))
    own = languages / Recipe.of(name).lang
    if not passed.exists():
        try:
            if not (output / "meta.json").exists():
                run(log, "teach_language.py", name, output, own, own / "raw", "--jobs", "1")
            with INCLUDING:
                run(log, "include_model.py", output, name)
                run(log, "check_language.py", name, data_folder(output))
        except subprocess.CalledProcessError:
            print(f"{name} has failed. See {log}.", flush=True)
            return False
        passed.touch()
    print(f"{name} has passed.", flush=True)
    return True


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("output", type=Path)
    parser.add_argument("languages", type=Path)
    parser.add_argument("names", nargs="+")
    parser.add_argument("--jobs", type=int, default=os.cpu_count())
    args = parser.parse_args()
    args.output.mkdir(parents=True, exist_ok=True)
    os.environ["OMP_NUM_THREADS"] = "1"
    with ThreadPoolExecutor(args.jobs) as pool:
        each = partial(build, home=args.output, languages=args.languages)
        sys.exit(not all(list(pool.map(each, args.names))))
