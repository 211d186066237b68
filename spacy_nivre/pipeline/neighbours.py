"""What a component knows of the components that run after it."""

import weakref
from collections.abc import Sequence
from typing import Any, NamedTuple

from spacy.language import Language
from spacy.pipeline import AttributeRuler, EditTreeLemmatizer, Lemmatizer
from spacy.vocab import Vocab


class Later(NamedTuple):
    """What the components after ours will do."""

    sets_lemmas: bool = False  # spaCy's lemmatizers keep the lemmas that they find
    sets_tags: bool = False


_NOTHING = Later()


class Neighbourly:
    """A component that can ask what later components declare.

    Its factory is given the pipeline. A component that `source=` copies into another is not, so it
    also has spaCy's protocol `ListenedToComponent`: whenever a pipeline changes, spaCy resets
    `listener_map`, and shows each later component to `find_listeners`.
    """

    model = None
    listeners: Sequence[Any] = ()
    listening_components: Sequence[str] = ()
    _pipeline: "weakref.ref[Language] | None" = None
    _shown: Sequence[Any] = ()
    _when_pickled = _NOTHING

    def joins(self, nlp: Language) -> None:
        self._pipeline = weakref.ref(nlp)

    @property
    def own_pipeline(self) -> Language | None:
        """The pipeline that made or initialized it, while that holds it."""
        nlp = self._pipeline() if self._pipeline else None
        return nlp if nlp and any(pipe is self for _, pipe in nlp.components) else None

    @property
    def listener_map(self) -> dict[str, Any]:
        return {}

    @listener_map.setter
    def listener_map(self, _: object) -> None:
        self._shown, self._when_pickled = (), _NOTHING

    def find_listeners(self, component: object) -> None:
        if isinstance(component, Lemmatizer | EditTreeLemmatizer | AttributeRuler):
            self._shown = [*self._shown, component]

    def add_listener(self, listener: object, component_name: str) -> None:
        """Nothing listens to it."""

    def remove_listener(self, listener: object, component_name: str) -> bool:
        return False

    def later(self, vocab: Vocab) -> Later:
        """In the pipeline whose Docs have this Vocab."""
        nlp, others = self._pipeline() if self._pipeline else None, self._shown
        sets_lemmas, sets_tags = self._when_pickled
        if nlp is not None and nlp.vocab is vocab:
            components, is_later = nlp.components, False
            for name, pipe in components:
                if is_later and name not in nlp.disabled:
                    sets_lemmas |= "token.lemma" in nlp.get_pipe_meta(name).assigns
                    sets_tags |= isinstance(pipe, AttributeRuler)
                is_later |= pipe is self
            if others:
                own = [pipe for _, pipe in components]
                others = [pipe for pipe in others if pipe.vocab is vocab and pipe not in own]
        for pipe in others:
            sets_tags |= isinstance(pipe, AttributeRuler)
            sets_lemmas |= not isinstance(pipe, AttributeRuler)
        return Later(sets_lemmas, sets_tags)

    def _neighbours_to_pickle(self, vocab: Vocab) -> dict[str, Any]:
        """Unpickling a pipeline shows its components nothing, so they keep what they knew."""
        return {"_pipeline": None, "_shown": (), "_when_pickled": self.later(vocab)}
