"""Builds a release for this system and this Python: python scripts/build_release.py FOLDER

A release is two wheels, ours and that of liblinear-official, which publishes none for Linux or
macOS. Building needs C and C++ compilers and release-requirements.txt. Installing does not.
"""

import argparse
import os
import shutil
import subprocess
import sys
import sysconfig
import tempfile
from pathlib import Path

ROOT = Path(__file__).parents[1]
WHEELS = ("spacy_nivre-*.whl", "liblinear_official-*.whl")


def run(module, *arguments):
    # auditwheel looks for patchelf on the path.
    path = os.pathsep.join([sysconfig.get_path("scripts"), os.environ.get("PATH", "")])
    command = [sys.executable, "-m", module, *map(str, arguments)]
    subprocess.run(command, check=True, env=os.environ | {"PATH": path})


def build(folder):
    """By way of the sdist, so that nothing of an earlier build gets into the wheel."""
    run("build", "--outdir", built := folder / "built", ROOT)
    run("pip", "wheel", "--no-deps", "--wheel-dir", built, "liblinear-official")
    if sys.platform != "linux":
        return built
    for wheel in built.glob("*.whl"):
        run("auditwheel", "repair", "--wheel-dir", folder / "manylinux", wheel)
    return folder / "manylinux"


if __name__ == "__main__":
    options = argparse.ArgumentParser(description=__doc__)
    options.add_argument("folder", type=Path)
    folder = options.parse_args().folder
    if any(folder.glob("*.whl")):
        sys.exit(f"{folder} has wheels already. Name a new folder.")
    with tempfile.TemporaryDirectory() as scratch:
        built = build(Path(scratch))
        folder.mkdir(parents=True, exist_ok=True)
        for pattern in WHEELS:
            (wheel,) = built.glob(pattern)
            print(shutil.copy(wheel, folder))
