"""The help, and the version."""

import re
import shlex
import subprocess
from importlib.metadata import version

import pytest
from helpers import command, run
from typer.main import get_command

from spacy_nivre.cli import app
from spacy_nivre.cli.examples import EXAMPLES
from spacy_nivre.guides.registry import GUIDES
from spacy_nivre.transitions.registry import SYSTEMS

COMMANDS = get_command(app).commands


def unwrapped(text):
    return " ".join(re.sub(r"-\n +", "-", text).split())


def test_the_version():
    printed = subprocess.check_output(command("--version"), text=True)
    assert printed == run("--version").stdout == f"spacy-nivre {version('spacy-nivre')}\n"


def test_no_summary_is_cut_short():
    listed = unwrapped(run("-h").stdout)
    assert COMMANDS.keys() == EXAMPLES.keys()
    for name, each in COMMANDS.items():
        assert f"{name} {each.help.splitlines()[0]}" in listed


@pytest.mark.parametrize("name", EXAMPLES)
def test_a_command_has_defaults_and_examples_that_it_accepts(name):
    text, own = run(name, "-h").stdout, COMMANDS[name]
    assert text == run(name, "--help").stdout
    valued = [x for x in own.params if x.param_type_name == "option" and not x.is_flag]
    assert unwrapped(text.partition("Options:")[2]).count("[default: ") == len(valued)
    examples = re.findall(rf"^ +spacy-nivre {name} ?(.*)", text, re.MULTILINE)
    assert examples == EXAMPLES[name]
    for words in map(shlex.split, examples):
        own.make_context(name, list(words))
        assert {x for x in words if x[0] == "-"} <= {x for each in own.params for x in each.opts}


def test_train_lists_every_system_and_guide():
    text = unwrapped(run("train", "-h").stdout)
    assert all(re.search(f" {block.name}[,.]", text) for block in [*SYSTEMS, *GUIDES])
