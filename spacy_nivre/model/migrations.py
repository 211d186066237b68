"""Each earlier format's payload, rewritten as the next format's.

A migration works on plain data and spells out every name, so that no later change to the code can
alter it. A new format raises `storage.FORMAT_VERSION`, and adds a function here if payloads change.
"""

from typing import Any

# Format 1 named a part by its Python class, and listed its fields with no names.
_PARTS_OF_1 = {
    "array": "array dtype shape planes",
    "Parser": "model lexicon segmenter tagger system decoder spaces scorers classes labels "
    "projectivize mirrored labels_late first_stage calibration",
    "Lexicon": "lexicon vocabularies computed coarse_rows",
    "Column": "column view argument values",
    "FeatureSpace": "feature-space names reads groups width",
    "Templates": "templates groups n_features",
    "Segmenter": "segmenter classifier shape_column goes_on",
    "Tagger": "tagger dictionary passes last_pass bundles doubt",
    "WordClassifier": "word-classifier space scorer",
    "Label": "label name lifted head_name on_path extra_root",
    "Calibration": "calibration knots heights label_odds",
    "ArcEager": "arc-eager-system",
    "ArcStandard": "arc-standard-system",
    "StackProjective": "stack-projective-system",
    "StackEager": "stack-eager-system swaps_per_word",
    "StackLazy": "stack-lazy-system swaps_per_word",
    "Covington": "covington-system window",
    "Yamada": "yamada-system max_passes",
    "StepBack": "step-back-system max_passes wait_left step_back",
    "Greedy": "greedy-decoder",
    "Cascade": "cascade-decoder lead",
    "LookAhead": "look-ahead-decoder depth temperature",
    "Beam": "beam-decoder width update epochs temperature",
    "ConstantScorer": "constant-scorer n_features n_classes choice",
    "DividedScorer": "divided-scorer feature values parts rest",
    "NodeScorer": "node-scorer inner size accuracy",
    "EstimatorScorer": "estimator-scorer templates n_classes classes keys saved dense",
    "ForestScorer": "forest-scorer templates n_classes roots tests keys branches starts classes "
    "shares",
    "KernelScorer": "kernel-scorer templates n_classes classes intercepts vectors kernel starts "
    "pairs coefficients",
    "PairWeightScorer": "pair-weight-scorer templates n_classes classes intercepts keys starts "
    "pairs weights",
    "MemoryScorer": "memory-scorer n_classes values classes weights mvdm k by_distance",
    "PriorityScorer": "priority-scorer templates defaults keys starts classes priorities",
    "LinearScorer": "linear-scorer templates n_classes classes scale pilots slots dense",
}


def _named(value: Any) -> Any:
    if isinstance(value, tuple):
        return tuple([item if type(item) is str else _named(item) for item in value])
    if not isinstance(value, dict):
        return value
    ((old_name, values),) = value.items()
    if old_name == "map":
        return {"@": "map", "items": _named(values)}
    name, *fields = _PARTS_OF_1[old_name].split()
    return {"@": name, **dict(zip(fields, _named(values), strict=True))}


def _from_1(payload: Any) -> Any:
    """Names the parts and their fields, and makes stages of the one flat Parser."""
    if (old := _named(payload)) is None:
        return None

    def classifiers(spaces: Any, scorers: Any) -> Any:
        names = ("moves", "root_labels", "left_labels", "right_labels")
        parts = [
            {
                "@": "classifier",
                "space": spaces[name != "moves"],
                "scorer": scorer,
                "classes": table,
            }
            for name, scorer, table in zip(names, scorers, old["classes"], strict=True)
        ]
        return {"@": "map", "items": tuple(zip(names, parts))}

    kept = ("system", "decoder", "labels", "projectivize", "mirrored", "labels_late")
    parser = {"@": "parser", **{name: old[name] for name in kept}}
    parser["classifiers"] = classifiers(old["spaces"], old["scorers"])
    parser["first_stage"] = old["first_stage"] and classifiers(*old["first_stage"])
    stages = tuple(filter(None, (old["segmenter"], old["tagger"], parser)))
    return {"@": "model", "stages": stages} | {key: old[key] for key in ("lexicon", "calibration")}


# By the format that each reads. Format 3 only added parts: those of the encoder, and classes of
# words. Format 4 only added fields which may be absent, such as a transformer's revision.
MIGRATIONS = {1: _from_1}
