from concurrent.futures import ThreadPoolExecutor

import pytest
from helpers import read

import spacy_nivre
from spacy_nivre.treebank.surface import surface_of


@pytest.mark.parametrize("name", ["en", "en_lg"])
def test_eight_threads_share_a_pipeline(name):
    nlp, sentences = spacy_nivre.load(name), [surface_of(each).text for each in read()]
    # Each text has new words, so the threads fill the same caches.
    texts = [" ".join(sentences[n % 5 :: 5]).replace("ed ", f"x{n % 16}ed ") for n in range(64)]
    with ThreadPoolExecutor(8) as pool:
        together = [doc.to_json() for doc in pool.map(nlp, texts)]
    alone = spacy_nivre.load(name)
    assert together == [alone(text).to_json() for text in texts]
