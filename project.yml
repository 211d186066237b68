title: "spacy-nivre"
description: >-
  Trains a dependency parser. `spacy project run train` trains arc-eager with an SVM, on the small
  sample in assets/. For your own treebank, add `. --vars.train FILE --vars.dev FILE --vars.lang CODE`.
  For another parser, add `. --vars.config yamada` or `. --vars.config decision-tree`.

vars:
  train: "assets/sample-train.conllu"
  dev: "assets/sample-dev.conllu"
  lang: "en"
  config: "arc-eager"  # or yamada, decision-tree, or any other in configs/
  config_file: "configs/${vars.config}.cfg"  # by its name alone, it would be the installed copy
  tags: ""  # own, doc or none, in place of the config's
  name: "nivre"
  version: "0.1.0"
  treebanks: "treebanks"
  raw: "raw-text"
  wordnet: "/usr/share/wordnet"  # where Debian's wordnet-base puts it
  model: "${vars.lang}"  # for the workflow `language`
  options: ""  # more of `train`, for the workflow `language`. Start it with a space: " --jobs 1"
  ewt: "https://raw.githubusercontent.com/UniversalDependencies/UD_English-EWT/r2.16"

directories: ["corpus", "training", "metrics", "packages"]

assets:
  - dest: "assets/ewt/en_ewt-ud-train.conllu"
    url: "${vars.ewt}/en_ewt-ud-train.conllu"
    checksum: "fa9865539033efcf99ea90f8b93d6646"
    description: "UD English EWT r2.16, training set (CC BY-SA 4.0)"
    extra: true
  - dest: "assets/ewt/en_ewt-ud-dev.conllu"
    url: "${vars.ewt}/en_ewt-ud-dev.conllu"
    checksum: "cb1da95ff28a449cb9bc286c922e15e1"
    description: "UD English EWT r2.16, development set (CC BY-SA 4.0)"
    extra: true
  - dest: "assets/ewt/en_ewt-ud-test.conllu"
    url: "${vars.ewt}/en_ewt-ud-test.conllu"
    checksum: "01630da0129f8600ef761dbcfd18b9e2"
    description: "UD English EWT r2.16, test set (CC BY-SA 4.0)"
    extra: true

workflows:
  train: [convert, fit, evaluate]
  papers: [reproduce]
  language: [teach, include, check]
  all: [convert, fit, evaluate, package]

commands:
  - name: convert
    help: "Convert the treebank to DocBins."
    script:
      - "python -m spacy nivre convert '${vars.train}' corpus/train.spacy"
      - "python -m spacy nivre convert '${vars.dev}' corpus/dev.spacy"
    no_skip: true
    outputs: ["corpus/train.spacy", "corpus/dev.spacy"]

  - name: fit
    help: "Train the pipeline in training/model-best."
    script:
      - "python -m spacy nivre train corpus/train.spacy training/model-best --dev corpus/dev.spacy --lang ${vars.lang} --config '${vars.config_file}' --tags=${vars.tags}"
    deps: ["corpus/train.spacy", "corpus/dev.spacy"]
    outputs: ["training/model-best"]
    no_skip: true

  - name: evaluate
    help: "Parse the development set and score it."
    script:
      - "python -m spacy nivre parse training/model-best corpus/dev.spacy -o metrics/dev.parsed.spacy"
      - "python -m spacy nivre evaluate corpus/dev.spacy metrics/dev.parsed.spacy"
    deps: ["training/model-best", "corpus/dev.spacy"]
    outputs: ["metrics/dev.parsed.spacy"]

  - name: package
    help: "Package the pipeline as a wheel, in packages/. Needs `pip install build`."
    script:
      - "python -m spacy package training/model-best packages --name ${vars.name} --version ${vars.version} --build wheel --force"
    deps: ["training/model-best"]
    no_skip: true

  - name: reproduce
    help: "Run the papers' experiments on the treebanks in the folder `vars.treebanks`."
    script:
      - "python benchmarks/papers.py '${vars.treebanks}'"
    no_skip: true

  - name: teach
    help: "Train the model `vars.model` on the treebanks in `vars.treebanks` and the text in `vars.raw`. It resumes if it is stopped."
    script:
      - "python scripts/teach_language.py ${vars.model} training/${vars.model} '${vars.treebanks}' '${vars.raw}' --wordnet '${vars.wordnet}' ${vars.options}"
    no_skip: true

  - name: include
    help: "Put that model in the package, beside its manifest."
    script:
      - "python scripts/include_model.py training/${vars.model} ${vars.model}"
    no_skip: true

  - name: check
    help: "Check the included model on ordinary text. Needs `pip install udtools`."
    script:
      - "python scripts/check_language.py ${vars.model} training/${vars.model}-data"
    no_skip: true
