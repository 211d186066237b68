"""Atomic outputs: their permissions, their failures and their scratch folders."""

import errno
import os
import re
import subprocess
import sys
from pathlib import PurePosixPath, PureWindowsPath

import pytest
from helpers import DEV, command, refusal

from spacy_nivre.support.errors import InputError
from spacy_nivre.support.files import atomic_file, in_order, write_text
from spacy_nivre.support.folders import atomic_folder

WRITER = """
import sys
from spacy_nivre.support.files import atomic_file

with atomic_file(sys.argv[1]):
    print(flush=True)
    input()
"""


def test_a_replaced_file_keeps_its_permissions(write):
    path = write("old")
    path.chmod(0o600)
    write_text(path, "new")
    assert (path.read_text(), path.stat().st_mode & 0o777) == ("new", 0o600)


def test_new_outputs_have_the_usual_permissions(write, tmp_path):
    (tmp_path / "usual").mkdir()
    write_text(tmp_path / "file", "new")
    with atomic_folder(tmp_path / "folder", "key"):
        pass
    assert (tmp_path / "file").stat().st_mode == write("usual").stat().st_mode
    assert (tmp_path / "folder").stat().st_mode == (tmp_path / "usual").stat().st_mode


@pytest.mark.parametrize("output", [atomic_file, lambda path: atomic_folder(path, "key")])
def test_a_failed_write_names_its_output(output, tmp_path):
    message = re.escape(f"{tmp_path / 'out'}: cannot be written: No space.")
    with pytest.raises(InputError, match=message), output(tmp_path / "out"):
        raise OSError(errno.ENOSPC, "No space")
    assert not list(tmp_path.iterdir())


def test_another_files_failure_is_not_blamed_on_the_output(tmp_path):
    with pytest.raises(FileNotFoundError, match="lexicon"), atomic_file(tmp_path / "out"):
        (tmp_path / "lexicon").read_text()


def test_an_output_under_a_file_is_named(write):
    output = write("a file") / "out"
    assert f"{output}: cannot be written" in refusal("convert", DEV, output)


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="needs a device that is always full")
@pytest.mark.parametrize("arguments", [("convert", DEV, "-"), ("evaluate", DEV, DEV)])
def test_a_full_standard_output_is_one_line_of_error(arguments, monkeypatch):
    monkeypatch.delenv("PYTHONUNBUFFERED", raising=False)
    with open("/dev/full", "wb") as full:
        result = subprocess.run(command(*arguments), stdout=full, stderr=subprocess.PIPE, text=True)
    assert result.stderr == "Error: standard output: cannot be written: No space left on device.\n"
    assert result.returncode == 1


def test_only_a_killed_runs_scratch_folder_is_cleared(tmp_path):
    (tmp_path / ".partial-notes").mkdir()
    arguments = [sys.executable, "-c", WRITER, tmp_path / "killed"]
    with subprocess.Popen(arguments, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as other:
        other.stdout.readline()
        write_text(tmp_path / "a", "")
        assert len(list(tmp_path.glob(".partial-*/new"))) == 1
        other.kill()
        other.wait()
    with atomic_file(tmp_path / "b"):
        write_text(tmp_path / "c", "")
    assert sorted(os.listdir(tmp_path)) == [".partial-notes", "a", "b", "c"]


def test_files_come_in_one_order_on_every_system():
    names = ["B.txt", "a/z.txt", "a.txt"]
    for kind in (PurePosixPath, PureWindowsPath):
        assert [path.as_posix() for path in in_order(map(kind, names[::-1]))] == names
