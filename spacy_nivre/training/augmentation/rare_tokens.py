"""Kinds of tokens that a treebank has a few of, with more cases from raw text and a dictionary.

Each case is a token and its words, in lower case: ("unterm", ("unter", "dem")).
"""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import product
from random import Random
from unicodedata import normalize

from spacy_nivre.features.normal_forms import lowered
from spacy_nivre.support.strings import unaccented
from spacy_nivre.training.alphabet import is_alphabetic
from spacy_nivre.training.inflection.clauses import Word, words_of
from spacy_nivre.training.inflection.conjugation import AGREEING, ending_between
from spacy_nivre.training.lexical_resources import LexicalResources, frequency_class
from spacy_nivre.treebank.sentence import Sentence
from spacy_nivre.treebank.surface import surface_of

Case = tuple[str, tuple[str, ...]]
_VERBS = ("VERB", "AUX")
_FEWEST_HOSTS = 15  # distinct verbs, for clitics to join any verb
_FEWEST_ACCENTED = 3
_MOST_WHOLE_WORDS = 8000
_REPEATS = 5  # of a case of a closed class, which no like word teaches
_VERBS_A_PATTERN = 4


class RareTokens:
    """`gold` shows the kinds. The `silver` trees only add to the known verbs and pronouns."""

    def __init__(
        self, gold: Sequence[Sentence], silver: Sequence[Sentence], resources: LexicalResources
    ) -> None:
        self._sentences, self.resources = [*gold, *silver], resources
        self._multiword: set[tuple[str, tuple[Word, ...]]] = set()
        self._whole, self._prepositions = set[str](), set[str]()
        for each in gold:
            words = [word._replace(form=lowered(word.form)) for word in words_of(each)]
            cases = (word for word, label in zip(words, each.deprels) if label == "case")
            self._prepositions.update(word.form for word in cases if word.upos == "ADP")
            for token, first, end in surface_of(each).tokens:
                if end - first > 1:
                    self._multiword.add((lowered(token), tuple(words[first:end])))
                else:
                    self._whole.add(lowered(token))

    def _words(self, *tags: str) -> Counter[Word]:
        words = (word for each in self._sentences for word in words_of(each) if word.upos in tags)
        return Counter(word._replace(form=lowered(word.form)) for word in words)

    @cached_property
    def _with_clitics(self) -> list[tuple[str, tuple[Word, ...]]]:
        return sorted(
            (token, words)
            for token, words in self._multiword
            if words[0].upos in _VERBS and all(word.upos == "PRON" for word in words[1:])
        )

    @cached_property
    def _clitics(self) -> list[str]:
        """Those seen joined, and other short pronouns that are seldom subjects or heads."""
        seen = {word.form for _, words in self._with_clitics for word in words[1:]}
        uses = defaultdict[str, list[bool]](list)
        for each in self._sentences:
            for number, (word, label) in enumerate(zip(words_of(each), each.deprels), 1):
                if word.upos == "PRON" and "PronType=Prs" in word.feats and word.form.islower():
                    uses[word.form].append("subj" not in label and number not in (each.heads or ()))
        longest = max(map(len, seen), default=0)
        others = [x for x, own in uses.items() if len(own) > 2 and sum(own) > 0.8 * len(own)]
        return sorted(x for x in seen.union(others) if is_alphabetic(x) and len(x) <= longest)

    @cached_property
    def _spelt(self) -> list[tuple[str, str]]:
        """The tokens that a verb and its clitics spell, accents apart, and those spellings."""
        joined = ((token, "".join(x.form for x in words)) for token, words in self._with_clitics)
        return [(token, text) for token, text in joined if unaccented(token) == unaccented(text)]

    @cached_property
    def added_accents(self) -> dict[str, str]:
        """The letters that joining may give an accent, as in Spanish `leyéndolo`, by those."""
        pairs = (pair for token, text in self._spelt for pair in zip(token, text))
        marks = Counter(normalize("NFD", x)[1:] for x, y in pairs if x != y and unaccented(x) == y)
        letters = {letter for token in self._whole for letter in token}
        return {
            letter: unaccented(letter)
            for letter in sorted(letters)
            if marks[normalize("NFD", letter)[1:]] >= _FEWEST_ACCENTED
        }

    @cached_property
    def hosts(self) -> dict[str, str]:
        """The forms that clitics may join with no mark between, and their lemmas."""
        if len(set(self._spelt)) < _FEWEST_HOSTS:
            return {}
        forms, hosts = self.resources.dictionary.forms, dict[str, str]()
        for word, _ in reversed(self._words(*_VERBS).most_common()):
            if (lemma := lowered(word.lemma)) in forms:
                hosts |= dict.fromkeys([*forms[lemma], word.form], lemma)
        # Such as Italian `dar`, which is `dare` before a clitic.
        pairs = {(lowered(words[0].lemma), words[0].form) for _, words in self._with_clitics}
        for (old, new), count in Counter(ending_between(*pair) for pair in sorted(pairs)).items():
            for lemma in sorted(set(hosts.values())) if count >= _FEWEST_HOSTS else ():
                if lemma.endswith(old):
                    hosts.setdefault(lemma.removesuffix(old) + new, lemma)
        return hosts

    def host_classes(self) -> dict[str, int]:
        """For the hosts that the raw text has, a number for how often."""
        counts = self.resources.counts
        return {x: frequency_class(counts[x]) for x in self.hosts if counts[x]}

    @cached_property
    def _endings(self) -> dict[str, tuple[str, ...]]:
        rows = [(x,) for x in self._clitics] + list(product(self._clitics, repeat=2))
        return {"".join(row): row for row in reversed(rows)} if self.hosts else {}

    def _splits(self, word: str) -> list[tuple[str, str, tuple[str, ...]]]:
        """Its start, that with no added accent, and the clitics. From the longest start."""
        plain, endings = str.maketrans(self.added_accents), self._endings
        ends = (n for n in range(len(word) - 1, 1, -1) if word[n:] in endings)
        return [(word[:n], word[:n].translate(plain), endings[word[n:]]) for n in ends]

    @cached_property
    def whole_words(self) -> list[str]:
        """Words that are surely no multiword tokens, though they may look it: the dictionary's,
        such as Italian `gondola`, and the raw text's names, such as `Carlos`."""
        if not self.hosts:
            return []
        dictionary, counts = self.resources.dictionary, self.resources.counts
        inner = self.resources.statistics.inner
        names = {lowered(x) for x, n in inner.items() if x.istitle() and 2 * n > counts[lowered(x)]}

        def is_whole(word: str) -> bool:
            verbs = [
                verb for _, host, _ in self._splits(word) for verb in dictionary.verbs_of(host)
            ]
            inflects = word not in dictionary.forms and word in dictionary
            return all(inflects and self._is_other_word(word, verb) for verb in verbs)

        forms = (form for own in dictionary.forms.values() for form in own)
        listed = {x for x in forms if is_whole(x)} | names
        return sorted(listed - {token for token, _ in self._multiword})

    def verbs_with_clitics(self, random: Random) -> list[Case]:
        """Those of the raw text, and words that only end as they do."""
        statistics, dictionary = self.resources.statistics, self.resources.dictionary
        joined, whole = list[Case](), list[Case]()
        typed = (
            x for x in statistics.bare + statistics.dotted if x.islower() or not statistics.inner[x]
        )
        for word in sorted(set(map(lowered, typed)) - self._whole):
            for spelt, host, row in (splits := self._splits(word)):
                if host in self.hosts and not self._is_other_word(word, self.hosts[host]):
                    others = random.sample(self._clitics, 2) if host != spelt else []
                    for own in (row, *((*row[:-1], other) for other in others)):
                        joined.append((spelt + "".join(own), (host, *own)))
                    break
            else:
                whole += [(word, (word,))] * bool(splits and word in dictionary)
        return joined + random.sample(whole, min(len(whole), _MOST_WHOLE_WORDS))

    def accented_tokens(self, random: Random) -> list[str]:
        """Those of `verbs_with_clitics` that a tokenizer must leave whole."""
        cases = self.verbs_with_clitics(random) if self.added_accents else []
        return [token for token, words in cases if token != "".join(words)]

    def _is_other_word(self, word: str, verb: str) -> bool:
        """Whether it is a form of a lemma that the text uses in other forms too."""
        forms, counts = self.resources.dictionary.forms, self.resources.counts
        return any(
            lemma == word or 3 * sum(counts[x] for x in forms[lemma] if x != word) > counts[word]
            for lemma in self.resources.dictionary.lemmas(word)
            if not (lemma != word and lemma[:-2].startswith(verb[:-1]) and lemma != verb)
        )

    def contractions(self) -> list[Case]:
        """German `zum` is `zu dem`, so `unterm`, a word of the dictionary, is `unter dem`.

        Other words with those endings are cases too, and stay whole.
        """
        seen = {
            (token.removeprefix(host.form), tuple(word.form for word in rest), host.form)
            for token, (host, *rest) in self._multiword
            if host.upos == "ADP" and token.startswith(host.form)
        }
        endings = [x for x, count in Counter(each[:2] for each in seen).items() if count > 1]
        known = self._whole | {token for token, _ in self._multiword}
        found: list[Case] = [
            (token, (host, *rest))
            for host, (ending, rest) in product(sorted(self._prepositions), sorted(endings))
            if (token := host + ending) not in known
            and {token, host} & set(self.resources.dictionary.typed_lemmas(token))
        ]
        known.update(token for token, _ in found)
        alike = tuple(ending for ending, _ in endings if found)
        whole = [
            x
            for x, _ in self.resources.counts.most_common()
            if x.endswith(alike) and x not in known
        ]
        return _REPEATS * found + [(word, (word,)) for word in whole[:_MOST_WHOLE_WORDS]]

    def inner_clitics(self, random: Random) -> Iterator[Case]:
        """Portuguese `dar-se-á` is `dará se`, so `enviar-te-emos` is `enviaremos te`."""
        conjugation, series = self.resources.dictionary.conjugation, set()
        for token, (verb, *_) in self._with_clitics:
            stem, *rest = token.split("-")
            if len(rest) > 1 and stem + rest[-1] == verb.form and stem == lowered(verb.lemma):
                series |= {cell - AGREEING for cell in conjugation.cells_of(stem, verb.form)}
        cells = [cell for cell in conjugation.cells if any(map(cell.issuperset, series))]
        lemmas = sorted({lowered(word.lemma) for word in self._words("VERB")}) if cells else []
        for cell, clitic in product(cells, self._clitics):
            for lemma in random.choices(lemmas, k=_VERBS_A_PATTERN):
                for form in conjugation.regular(lemma, cell)[:1]:
                    if form.startswith(lemma) and form != lemma:
                        yield f"{lemma}-{clitic}-{form.removeprefix(lemma)}", (form, clitic)

    def multiword_tokens(self, seed: int) -> list[Case]:
        if not self.resources.dictionary:
            return []
        random = Random(seed)
        return [*self.verbs_with_clitics(random), *self.contractions(), *self.inner_clitics(random)]
