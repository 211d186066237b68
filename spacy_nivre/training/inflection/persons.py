"""The persons and moods that a treebank of news lacks: `du sprichst`, and `Sprich!`.

They are put into its sentences, and into a teacher's, whose tags for them are corrected too.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from functools import cache
from random import Random

from spacy_nivre.features.normal_forms import lowered
from spacy_nivre.training.alphabet import is_alphabetic
from spacy_nivre.training.inflection.clauses import Clause, Word, main_clause, words_of
from spacy_nivre.training.inflection.conjugation import AGREEING, Cell, Conjugation
from spacy_nivre.treebank.sentence import BLANK, Sentence, feats_of, feats_with

Agreement = tuple[str, str]  # person and number, as UD spells them
Series = tuple[str | None, ...]  # the values of _SERIES
_NUMBERS = {"SG": "Sing", "PL": "Plur"}
_SERIES = ("Mood", "Tense")
_WANTED = [("2", "Sing")] * 6 + [("2", "Plur")] * 2 + [("1", "Sing"), ("1", "Plur")]
_COMMANDS = 0.5  # of the variants of the clauses that can be made one
_PLURAL_COMMANDS, _EXCLAIMED = 0.25, 0.3
_LEAST_DROPPED = 0.3  # of subjects in the first and second person, for a language to drop them


class Persons:
    """How the verbs and the pronouns of some sentences show person and mood."""

    def __init__(self, sentences: Sequence[Sentence], conjugation: Conjugation) -> None:
        self.conjugation, self._cells_of = conjugation, cache(conjugation.cells_of)
        votes = defaultdict[Series, Counter[Cell]](Counter)
        commands = Counter[tuple[str, str]]()
        for form, lemma, _, xpos, feats in dict.fromkeys(_finite_verbs(sentences)):
            if (values := feats_of(feats)).get("Mood") == "Imp":
                commands[xpos, feats] += 1
                continue
            for cell in self._cells_of(lowered(lemma), lowered(form)):
                if _agreement_of(cell) == _agreement(feats) and "IMP" not in cell:
                    votes[tuple(map(values.get, _SERIES))][cell - AGREEING] += 1
        self._series = {series: own.most_common(1)[0][0] for series, own in votes.items()}
        self._command = commands.most_common(1)[0][0] if commands else None
        self._imperatives = [
            cell
            for cell in conjugation.cells
            if "IMP" in cell and cell.isdisjoint({"NEG", "1", "3", "PASS"})
        ]
        clauses = list(filter(None, map(main_clause, sentences)))
        self._pronouns = _pronouns(clauses)
        speaking = [x for x in clauses if _agreement(x.verb.feats)[0] in "12" and not x.commands]
        dropped = sum(not each.subject for each in speaking) / max(len(speaking), 1)
        self._dropped = dropped if dropped >= _LEAST_DROPPED else 0
        self._is_verb_final = 2 * sum(each.is_verb_final for each in clauses) > len(clauses)

    def corrected(self, silver: Iterable[Sentence], gold: Iterable[Sentence]) -> Iterator[Sentence]:
        """A verb whose ending has one person gets that, and so does a pronoun as its subject. An
        irregular one takes the pronoun's."""
        known = {lowered(word.form) for word in _finite_verbs(gold)}
        for each in silver:
            feats, clause = list(each.feats), main_clause(each)
            for row, word in enumerate(words_of(each)):
                if not _is_finite(word) or (form := lowered(word.form)) in known:
                    continue
                pronouns = clause.pronoun_rows if clause and clause.verb_row == row else []
                own = {_agreement_of(x) for x in self._cells_of(lowered(word.lemma), form)}
                own = own or {_agreement(feats[x]) for x in pronouns if "Person=3" not in feats[x]}
                if len(own) == 1 and all(person := own.pop()) and _agreement(word.feats)[0]:
                    for other in (row, *pronouns):
                        feats[other] = _with_agreement(feats[other], person)
            yield replace(each, feats=tuple(feats))

    def variants(self, sentences: Iterable[Sentence], n_words: int, seed: int) -> list[Sentence]:
        """Sentences in another person, or as commands, of about so many words in all."""
        random, clauses = Random(seed), list(filter(None, map(main_clause, sentences)))
        clauses = [each for each in clauses if each.can_vary] * 3
        clauses.sort(key=lambda each: len(each.sentence) * random.uniform(0.3, 3))
        made = dict[tuple[str, ...], Sentence]()
        for clause in clauses:
            if n_words <= 0:
                break
            commands = clause.can_command(self._is_verb_final) and random.random() < _COMMANDS
            variant = (self._as_command if commands else self._in_other_person)(clause, random)
            if variant and made.setdefault(tuple(variant.forms), variant) is variant:
                n_words -= len(variant)
        return list(made.values())

    def _cell_of(self, feats: str, agreement: Agreement) -> Cell | None:
        series = self._series.get(tuple(map(feats_of(feats).get, _SERIES)))
        numbers = [short for short, number in _NUMBERS.items() if number == agreement[1]]
        return series and series | {agreement[0], *numbers}

    def _conjugated(self, verb: Word, cell: Cell | None, random: Random) -> str | None:
        seen_cell = self._cell_of(verb.feats, _agreement(verb.feats)) or frozenset()
        lemma, seen = lowered(verb.lemma), lowered(verb.form)
        if not cell or verb.lemma == BLANK:
            return None
        if cell - AGREEING != seen_cell - AGREEING and "PRS" not in seen_cell:
            seen = lemma  # the stem of another tense is no guide
            seen_cell = next((x for x in self.conjugation.cells if "NFIN" in x), frozenset())
        forms = self.conjugation.forms_in(cell, lemma, seen, seen_cell)
        return random.choice(forms) if forms else None

    def _in_other_person(self, clause: Clause, random: Random) -> Sentence | None:
        verb, own = clause.verb, _agreement(clause.verb.feats)
        # A participle or an adjective would have to agree with another number.
        wanted = [x for x in _WANTED if x != own and (clause.is_simple or x[1] == own[1])]
        if not (all(own) and wanted and (clause.subject or self._dropped)):
            return None
        agreement = random.choice(wanted)
        form = self._conjugated(verb, self._cell_of(verb.feats, agreement), random)
        pronoun = self._pronouns.get(agreement) if random.random() >= self._dropped else None
        if not form or not (pronoun or self._dropped):
            return None
        feats = _with_agreement(verb.feats, agreement)
        return clause.changed(verb._replace(form=form, feats=feats), pronoun)

    def _as_command(self, clause: Clause, random: Random) -> Sentence | None:
        verb, number = clause.verb, "PL" if random.random() < _PLURAL_COMMANDS else "SG"
        cells = [x for x in self._imperatives if number in x or x.isdisjoint(_NUMBERS)]
        own = feats_of(verb.feats)
        if not (cells and "Mood" in own and (form := self._conjugated(verb, cells[0], random))):
            return None
        xpos, feats = self._command or (verb.xpos, feats_with(verb.feats, Mood="Imp", Tense=None))
        kept = {name: own[name] for name in feats_of(feats).keys() & own.keys() - set(_SERIES)}
        feats = _with_agreement(feats_with(feats, **kept), ("2", _NUMBERS[number]))
        mark = "!" if random.random() < _EXCLAIMED else None
        return clause.changed(verb._replace(form=form, xpos=xpos, feats=feats), None, mark)


def _is_finite(word: Word) -> bool:
    return word.upos in ("VERB", "AUX") and "Mood=" in word.feats


def _finite_verbs(sentences: Iterable[Sentence]) -> Iterator[Word]:
    return (word for each in sentences for word in words_of(each) if _is_finite(word))


def _agreement(feats: str) -> Agreement:
    values = feats_of(feats)
    return values.get("Person", ""), values.get("Number", "")


def _agreement_of(cell: Cell) -> Agreement:
    return "".join(sorted(cell & set("123"))), "".join(_NUMBERS[x] for x in _NUMBERS if x in cell)


def _with_agreement(feats: str, agreement: Agreement) -> str:
    """Only those of the two features that the word has."""
    own = feats_of(feats)
    return feats_with(feats, **{x: y for x, y in zip(("Person", "Number"), agreement) if x in own})


def _pronouns(clauses: Iterable[Clause]) -> dict[Agreement, Word]:
    """For each person and number, the subject that its verbs have most often."""
    persons = defaultdict[str, Counter[Agreement]](Counter)
    tagged = defaultdict[str, Counter[Word]](Counter)
    for clause in clauses:
        for row in clause.pronoun_rows:
            if is_alphabetic((word := clause.words[row]).form) and "PronType=Prs" in word.feats:
                persons[lowered(word.form)][_agreement(clause.verb.feats)] += 1
                tagged[lowered(word.form)][word._replace(form=lowered(word.form))] += 1
    usual = sorted((own.most_common(1)[0][::-1], form) for form, own in persons.items())
    words = {person: tagged[form].most_common(1)[0][0] for (_, person), form in usual}
    return {x: word._replace(feats=_with_agreement(word.feats, x)) for x, word in words.items()}
