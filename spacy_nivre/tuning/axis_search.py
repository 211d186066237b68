"""Nilsson's axis search (his chapter 7), with conjunctions, pruning and a choice of settings."""

import math
import random
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from spacy_nivre.config.settings import DIRECTIONS, LABELLING, Settings
from spacy_nivre.decoding.decoders import Beam, Greedy
from spacy_nivre.evaluation.scores import CONVENTIONS
from spacy_nivre.features.language import parse_template, template_text
from spacy_nivre.features.templates import LIMITS
from spacy_nivre.guides.guide import Guide
from spacy_nivre.support.errors import check_choice, check_range
from spacy_nivre.support.parallel import Mapper
from spacy_nivre.support.progress import note
from spacy_nivre.transitions.registry import SYSTEMS
from spacy_nivre.tuning.journal import Journal, OutOfTimeError
from spacy_nivre.tuning.neighbours import neighbours
from spacy_nivre.tuning.rewrites import Rewrite, rewritten
from spacy_nivre.tuning.trials import Outcome, Trial, spelt_out

_FEWEST_WORDS = 4000  # less data says too little about a candidate
_SURVIVORS = 5  # one candidate in so many goes on to four times the data
_CANDIDATES = 80  # in a generation that is not plain, drawn at random beyond that
_WORTHWHILE = 0.15  # smaller gains, in points, are mostly noise
_REWRITES = 3  # the most that are made, one after another
_PATIENCE = 2  # generations without such a gain


@dataclass(frozen=True)
class SearchOptions:
    """The options of the `search` command.

    keep: the sets that each generation passes on.
    speed_weight: the points of accuracy that twice the speed is worth.
    plain: only add single features, as Nilsson does.
    """

    metric: str = "las"
    convention: str = "conll18"
    keep: int = 4
    speed_weight: float = 0.1
    plain: bool = False

    def __post_init__(self) -> None:
        check_choice("metric", self.metric, ("las", "uas"))
        check_choice("convention", self.convention, CONVENTIONS)
        check_range("keep", self.keep, 1)
        check_range("the weight of speed", self.speed_weight, 0)


class Found(NamedTuple):
    """Settings that were tried, with their outcome and the change that led to them."""

    settings: Settings
    outcome: Outcome
    change: str


def system_variants(start: Settings) -> list[Settings]:
    """Each with the system's own variant of the feature model, if it has one."""
    return [spelt_out(replace(start, system=system())) for system in SYSTEMS]


@dataclass
class AxisSearch:
    """One run of the search. It goes by the journal alone, so a new run retraces the last."""

    options: SearchOptions
    journal: Journal
    mapper: Mapper
    n_words: int
    budget: float  # seconds
    rewrites: Mapping[str, Rewrite]
    rows: list[tuple[str, Found]] = field(default_factory=list)

    def run(self, start: Settings, generations: int) -> Settings:
        best = self._rank({"the start": spelt_out(start)}, None, "Start", math.inf)[0]
        self._report("start", best)
        if not self.options.plain:
            best = self._choose_settings(start, best)
        grown = self._grow(best.settings, generations)
        # Quick trials only estimate, so the real training has the last word.
        best = self._better(best, {"the features found": grown}, "Check", math.inf)
        if not self.options.plain:
            with suppress(OutOfTimeError):
                best = self._better(best, _decoders(best.settings), "Decoder", self.budget)
                ensembles = _with_guides(best.settings, best.settings.guide.ensembles())
                best = self._better(best, ensembles, "Members", self.budget)
        self._report("result", best)
        return best.settings

    def _choose_settings(self, start: Settings, best: Found) -> Found:
        choices: list[Callable[[Settings], dict[str, Settings]]] = [
            lambda _: {each.system.name: each for each in system_variants(start)},
            *[self._rewritten] * _REWRITES,
            lambda now: {way: replace(now, direction=way) for way in DIRECTIONS},
            lambda now: {f"{way} labels": replace(now, labelling=way) for way in LABELLING},
            lambda now: _with_guides(now, now.guide.regularisations()),
        ]
        with suppress(OutOfTimeError):
            for choice in choices:
                before = best
                best = self._better(best, choice(best.settings), "Settings", self.budget / 2)
                if best is not before:
                    self._report("settings", best)
        return best

    def _rewritten(self, now: Settings) -> dict[str, Settings]:
        return {
            name: replace(now, features=rewritten(now.features, rewrite))
            for name, rewrite in self.rewrites.items()
        }

    def _grow(self, settings: Settings, generations: int) -> Settings:
        deadline, keep = 0.85 * self.budget, self.options.keep
        with suppress(OutOfTimeError):
            kept = self._rank({"": settings}, 1.0, "Generation 0", deadline)
            best, idle = kept[0], 0
            for generation in range(1, generations + 1):
                label = f"Generation {generation}"
                candidates = self._screen(self._candidates(kept, generation), label, deadline)
                if not (kept := self._rank(candidates, 1.0, label, deadline)[:keep]):
                    break
                self._report(str(generation), kept[0])
                gain = self._worth(kept[0]) - self._worth(best)
                idle = 0 if gain >= _WORTHWHILE else idle + 1
                if gain > 0:
                    best, settings = kept[0], kept[0].settings
                if idle == _PATIENCE and not self.options.plain:
                    break
        return settings

    def _screen(
        self, candidates: dict[str, Settings], label: str, deadline: float
    ) -> dict[str, Settings]:
        """Drops the changes that do poorly on a part of the data, each tried on one set only."""
        shares = [share for share in (1 / 16, 1 / 4) if share * self.n_words >= _FEWEST_WORDS]
        if not shares:
            return candidates
        sets_of: dict[str, list[str]] = {}
        for name in candidates:
            sets_of.setdefault(name.split(" ", 2)[2], []).append(name)
        siblings = {names[0]: names for names in sets_of.values()}
        names = list(siblings)
        for share in shares:
            ranked = self._rank({name: candidates[name] for name in names}, share, label, deadline)
            names = [found.change for found in ranked]
            names = names[: max(len(names) // _SURVIVORS, self.options.keep)]
        # The best set with each of the changes, and then the other sets with the best changes.
        others = [other for name in names for other in siblings[name][1:]]
        return {name: candidates[name] for name in names + others[: self.options.keep]}

    def _candidates(self, parents: Sequence[Found], generation: int) -> dict[str, Settings]:
        """The next generation's feature sets, without repeats, by the change that gives each."""
        chooser, found = random.Random(generation), dict[frozenset[str], tuple[str, Settings]]()
        for rank, parent in enumerate(parents, 1):
            features = parent.settings.features
            for change, templates in self._changes(
                tuple(features.templates), features.pairs, len(parents), chooser
            ):
                settings = replace(parent.settings, features=replace(features, templates=templates))
                found.setdefault(frozenset(templates), (f"set {rank} {change}", settings))
        return dict(found.values())

    def _changes(
        self, templates: tuple[str, ...], pairs: bool, n_parents: int, chooser: random.Random
    ) -> Iterator[tuple[str, tuple[str, ...]]]:
        def some(choices: Sequence[str], share: float) -> Sequence[str]:
            most = math.ceil(share * _CANDIDATES / n_parents)
            takes_all = self.options.plain or len(choices) <= most
            return choices if takes_all else chooser.sample(choices, most)

        parsed = list(map(parse_template, templates))
        present = list(dict.fromkeys(part for template in parsed for part in template))
        additions = list(some(list(map(str, neighbours(present))), 0.35))
        if not (self.options.plain or pairs):
            known = set(map(frozenset, parsed))
            joined = {frozenset((*t, f)): (*t, f) for t in parsed if len(t) < 4 for f in present}
            additions += some(
                [template_text(t) for key, t in joined.items() if key not in known], 0.35
            )
        size = math.comb(len(templates) + 2, 2) if pairs else len(templates) + 1
        for text in additions if size < LIMITS["templates"] / 2 else ():
            yield f"with {text}", (*templates, text)
        for text in some(templates, 0.3) if not self.options.plain and len(templates) > 1 else ():
            yield f"without {text}", tuple(other for other in templates if other != text)

    def _rank(
        self, candidates: dict[str, Settings], share: float | None, label: str, deadline: float
    ) -> list[Found]:
        trials = [Trial(settings, share) for settings in candidates.values()]
        outcomes = self.journal.run(self.mapper, trials, label, deadline)
        return sorted(
            map(Found, candidates.values(), outcomes, candidates), key=self._worth, reverse=True
        )

    def _better(
        self, best: Found, candidates: dict[str, Settings], label: str, deadline: float
    ) -> Found:
        """The best candidate by its real training, if clearly ahead, or as good and faster."""
        for rival in self._rank(candidates, None, label, deadline)[:1]:
            gain = self._worth(rival) - self._worth(best)
            if gain >= _WORTHWHILE or (gain > 0 and rival.outcome.cost < best.outcome.cost):
                return rival
        return best

    def _worth(self, found: Found) -> float:
        speed_weight = 0 if self.options.plain else self.options.speed_weight
        accuracy: float = getattr(found.outcome, self.options.metric)
        return accuracy - speed_weight * math.log2(found.outcome.cost)

    def _report(self, stage: str, found: Found) -> None:
        self.rows.append((stage, found))
        templates = found.settings.features.templates
        listed = "; ".join(templates) if len(templates) <= 20 else f"{len(templates)} templates"
        uas, las, _ = found.outcome
        note(f"{stage}: UAS {uas:.2f}, LAS {las:.2f}, {found.change} [{listed}]")


def _with_guides(now: Settings, guides: Mapping[str, Guide]) -> dict[str, Settings]:
    return {change: replace(now, guide=guide) for change, guide in guides.items()}


def _decoders(now: Settings) -> dict[str, Settings]:
    if not (isinstance(now.decoder, Greedy) and now.guide.trains_globally):
        return {}
    return {f"a beam of {width}": replace(now, decoder=Beam(width)) for width in (4, 8)}
