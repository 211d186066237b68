"""The commands, in the order of the help, each with the examples that end its own help."""

EXAMPLES = {
    "parse": ["en text.txt --show tree", "de docs.csv --text-column body -o words.csv"],
    "find": [
        "triples docs.csv --model en -o triples.csv",
        "'V -[obl:agent]-> A' parsed.conllu --count V.lemma",
    ],
    "models": [""],
    "train": ["UD_Italian-ParTUT my-parser", "train.conllu my-parser --dev dev.conllu --lang en"],
    "evaluate": ["dev.conllu parsed.conllu --details"],
    "compare": ["dev.conllu parsed.conllu other.conllu"],
    "explain": ['en "Dogs bark."'],
    "convert": ["train.conllu train.spacy"],
    "search": ["train.conllu found --minutes 5"],
    "curve": ["train.conllu curves --config fast"],
    "matrix": ["train.conllu windows --size 3"],
    "tree": ["my-tree-parser -o tree.svg"],
    "from-malt": ["options.xml malt.cfg"],
}
