"""For the tests that do what a user is told to do."""

import re
import shutil
import subprocess

import pytest
from helpers import ROOT


def fresh_clone(folder):
    """The files that git tracks, as they are now: nothing compiled, and nothing left over."""
    if not ((ROOT / ".git").exists() and shutil.which("git")):
        pytest.skip("needs git, and a clone")
    for name in subprocess.check_output(["git", "ls-files", "-z"], cwd=ROOT, text=True).split("\0"):
        if (ROOT / name).is_file():
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copy(ROOT / name, folder / name)
    return folder


def fits(shown, printed):
    """In what is shown, `...` stands for any lines."""
    lines = [r"(.*\n)*" if x == "..." else re.escape(x) + "\n" for x in shown.splitlines()]
    return re.fullmatch("".join(lines) + "\n*", re.sub(r"(?m) +$", "", printed)) is not None
