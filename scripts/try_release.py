"""Installs a release with no compiler, then parses and trains: python scripts/try_release.py FOLDER

It works in a new environment outside the checkout, with nothing else on the path.
"""

import os
import subprocess
import sys
import tempfile
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
SAMPLE = ROOT / "assets" / "sample-dev.conllu"
RELEASED = ROOT / "tests" / "released" / "format-3"
CONFIGS = ("default", "encoder", "papers/winblad-linear")


def try_in(scratch, wheels):
    venv.create(scratch / "env", with_pip=True)
    programs = scratch / "env" / ("Scripts" if os.name == "nt" else "bin")
    kept = {name: value for name, value in os.environ.items() if name not in ("CC", "PYTHONPATH")}

    def run(program, *arguments, text=b""):
        command, environment = [programs / program, *arguments], kept | {"PATH": str(programs)}
        output = subprocess.check_output(command, cwd=scratch, env=environment, input=text)
        return output.decode()

    run("python", "-m", "pip", "install", "--quiet", "--no-compile", "--only-binary=:all:", *wheels)
    assert "\tnsubj\t" in run("spacy-nivre", "parse", "de", "-", text=b"Der Hund bellt.")
    for model in ("default", "encoder"):
        text = (RELEASED / "text.txt").read_text("utf-8").encode()
        parsed = run("spacy-nivre", "parse", RELEASED / model, "-", text=text)
        assert parsed == (RELEASED / f"{model}.conllu").read_text("utf-8"), "the trees differ"
    for config in CONFIGS:
        run("spacy-nivre", "train", SAMPLE, "model", "--lang", "en", "--config", config)
        assert "\troot\t" in run("spacy-nivre", "parse", "model", SAMPLE, "--jobs", "2")


if __name__ == "__main__":
    if len(sys.argv) != 2 or not (wheels := sorted(Path(sys.argv[1]).resolve().glob("*.whl"))):
        sys.exit(__doc__)
    with tempfile.TemporaryDirectory() as scratch:
        try_in(Path(scratch), wheels)
    print("The release parses and trains.")
