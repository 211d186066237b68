import numpy as np

from spacy_nivre.morphology.expander import Expander
from spacy_nivre.support.string_table import Strings

ENTRIES: tuple[int, int, int]
READINGS: tuple[int, int]

def bare(form: str) -> str: ...
def token_readings(
    expander: Expander, forms: Strings, feature_table: np.ndarray, lower_column: int
) -> dict[int, int]: ...
