"""Types the README into a shell, in a fresh clone, and supplies nothing."""

import os
import re
import subprocess
import sys
from pathlib import Path

from helpers import ROOT
from trying import fits, fresh_clone

README = (ROOT / "README.md").read_text("utf-8")
NEW_ENVIRONMENT = "python3 -m venv .venv && . .venv/bin/activate && "


def examples():
    """Each as (kind, code, what it prints or None)."""
    found = []
    for kind, code, printed in re.findall(
        r"```(\w*)\n(.*?)```(?:\n\n```text\n(.*?)```)?", README, re.DOTALL
    ):
        if kind == "python":
            found.append((kind, code, printed))
        elif kind == "console":
            found += [("bash", *x.split("\n", 1)) for x in re.split(r"(?m)^\$ ", code)[1:]]
        else:
            assert kind == "bash", f"this block would not be run: {code}"
            found += [(kind, line, None) for line in code.splitlines()]
    return found


def test_the_first_screen_installs_to_parse_and_to_test():
    (_, parse, _), (_, test, _), *_ = examples()
    assert parse.startswith(f"{NEW_ENVIRONMENT}pip install -q . && echo ")
    assert test == f'{NEW_ENVIRONMENT}pip install -e ".[test]" && python -m pytest'
    assert README[: README.index(test)].count("\n") < 30


def test_no_later_example_needs_a_download():
    for _, code, _ in examples()[2:]:
        assert not re.search(r"\bpip\b|\bgit\b|download|https?:|_core_|project assets", code)


def test_the_examples_run_in_order_in_a_fresh_clone(tmp_path):
    clone = fresh_clone(tmp_path)
    path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
    environment = os.environ | {"PATH": path, "PYTHONUTF8": "1"}
    # The environment that runs this test stands for the one that the first two commands make.
    (_, first, tree), _, *later = examples()
    program, printed_so_far = "", ""
    for kind, code, shown in [("bash", first.rpartition(" && ")[2], tree), *later]:
        command = ["bash", "-o", "pipefail", "-c", code]
        if kind == "python":  # as if in one session
            program, printed_so_far = program + code, printed_so_far + shown
            command, shown = ["python", "-c", program], printed_so_far
        result = subprocess.run(
            command,
            cwd=clone,
            env=environment,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            encoding="utf-8",
        )
        assert result.returncode == 0, f"{code}\n{result.stdout}"
        assert shown is None or fits(shown, result.stdout), f"{code}\n{result.stdout}"
