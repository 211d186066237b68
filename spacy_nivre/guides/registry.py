"""Every guide. Listing one here makes it a block, and imports its scorer for the loader."""

from spacy_nivre.guides.encoder.encoder import Encoder
from spacy_nivre.guides.guide import Guide
from spacy_nivre.guides.memory.memory import Memory
from spacy_nivre.guides.network.network import Network
from spacy_nivre.guides.perceptron.perceptron import Perceptron
from spacy_nivre.guides.rules.backoff import Backoff
from spacy_nivre.guides.rules.rules import Rules
from spacy_nivre.guides.svm.kernel import Kernel
from spacy_nivre.guides.svm.linear import Linear
from spacy_nivre.guides.trees.divided import Divided
from spacy_nivre.guides.trees.scikit import DecisionTree
from spacy_nivre.guides.trees.tree import Tree

GUIDES: list[type[Guide]] = [
    Linear,
    Kernel,
    Divided,
    Tree,
    DecisionTree,
    Memory,
    Backoff,
    Perceptron,
    Network,
    Encoder,
    Rules,
]
