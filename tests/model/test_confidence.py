import os
import subprocess
import sys

FIT = """
import numpy as np
from spacy_nivre.model import storage
from spacy_nivre.model.confidence import calibrate

random = np.random.default_rng(0)
margins, labels = random.integers(0, 999, (3000, 3)).astype("f") / 99, random.integers(0, 30, 3000)
print(storage.dumps(calibrate(margins, labels, margins[:, 0] > random.random(3000) * 4, 30)).hex())
"""


def test_a_calibration_has_the_same_bytes_with_another_cpus_arithmetic():
    older = os.environ | {"OPENBLAS_CORETYPE": "Nehalem"}
    fits = [subprocess.check_output([sys.executable, "-c", FIT], env=x) for x in (None, older)]
    assert fits[0] == fits[1]
