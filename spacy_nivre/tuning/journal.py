"""The trials done so far, on disk, so that a search goes on where it stopped."""

import hashlib
import json
import time
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

from spacy_nivre.support.errors import InputError
from spacy_nivre.support.files import write_text, writing
from spacy_nivre.support.parallel import Mapper
from spacy_nivre.support.progress import track
from spacy_nivre.treebank.sentence import Sentence
from spacy_nivre.tuning.trials import Outcome, Trial, TrialRunner

FORMAT_VERSION = 1
JOURNAL_FILE = "trials.jsonl"


class OutOfTimeError(Exception):
    """The budget is spent, and a trial that is needed has not been done."""


def fingerprint(settings: Any, *treebanks: Iterable[Sentence]) -> str:
    digest = hashlib.sha256(json.dumps(settings, sort_keys=True).encode())
    for treebank in treebanks:
        for s in treebank:
            columns = (s.forms, s.lemmas, s.upos, s.xpos, s.feats, s.heads, s.labels)
            digest.update(json.dumps(columns).encode())
        digest.update(b"\n")
    return digest.hexdigest()


class Journal:
    """The outcomes of a study's trials: a header line, then a line of JSON as each ends."""

    def __init__(self, folder: Path, identity: str) -> None:
        self.path = folder / JOURNAL_FILE
        self.outcomes: dict[str, Outcome] = {}
        self.ran_out = False  # whether a deadline kept a trial from running
        self._earlier, self._started = 0.0, time.monotonic()
        header = {"format": FORMAT_VERSION, "fingerprint": identity}
        if not self.path.exists():
            write_text(self.path, json.dumps(header) + "\n")
        *lines, unfinished = self.path.read_bytes().split(b"\n")
        for number, line in enumerate(lines or [b""], 1):
            try:
                entry = json.loads(line)
                if number > 1:
                    self.outcomes[entry["trial"]] = Outcome(*map(float, entry["outcome"]))
                    self._earlier = float(entry["seconds"])
            except (ValueError, KeyError, TypeError):
                raise InputError(self.path, number, "this line is damaged. Delete it.") from None
            if number == 1 and entry != header:
                cause = (
                    "this folder is from other data, settings or a newer release. Use a new one."
                )
                raise InputError(folder, None, cause)
        if unfinished:  # a kill cut it short
            write_text(self.path, b"\n".join([*lines, b""]).decode())

    @property
    def seconds(self) -> float:
        """Spent in this run and the earlier ones."""
        return self._earlier + time.monotonic() - self._started

    def run(
        self, mapper: Mapper, trials: Sequence[Trial], label: str, deadline: float = float("inf")
    ) -> list[Outcome]:
        keys = [hashlib.sha256(trial.key.encode()).hexdigest()[:24] for trial in trials]
        new = {key: trial for key, trial in zip(keys, trials) if key not in self.outcomes}
        in_time = (trial for trial in new.values() if self.seconds < deadline)
        for key, outcome in zip(
            track(new, label, len(new)) if new else (), mapper(TrialRunner.run, in_time)
        ):
            self.outcomes[key] = outcome = Outcome(*map(float, outcome))
            entry = {"trial": key, "outcome": outcome, "seconds": self.seconds}
            with writing(self.path), self.path.open("a", encoding="utf-8") as file:
                file.write(json.dumps(entry) + "\n")
        if not self.outcomes.keys() >= new.keys():
            self.ran_out = True
            raise OutOfTimeError
        return [self.outcomes[key] for key in keys]
