from collections.abc import Iterable

import numpy as np

GOES_ON: int
STARTS: int
SHAPES: int
CASES: tuple[int, int, int, int]

def run_stages(analysis: object, stages: Iterable[object]) -> None: ...
def put_rows(
    feature_table: np.ndarray, columns_and_table: tuple[np.ndarray, np.ndarray], rows: np.ndarray
) -> None: ...
def nonzero_entries(
    table: np.ndarray, feature_table: np.ndarray, column: int
) -> tuple[list[int], list[int]]: ...
def neighbours(
    feature_table: np.ndarray,
    lower_column: int,
    habits: np.ndarray,
    offsets: np.ndarray,
    rows: list[int],
) -> np.ndarray: ...
def known_starts(
    feature_table: np.ndarray, shape_column: int, goes_on: np.ndarray, marks: np.ndarray
) -> tuple[np.ndarray, int]: ...
def offsets_of(classes: np.ndarray) -> np.ndarray: ...
def with_layout(
    feature_table: np.ndarray,
    gap_column: int,
    gaps: np.ndarray,
    habit_column: int,
    habits: np.ndarray,
    lower_column: int,
) -> np.ndarray: ...
def in_usual_case(
    feature_table: np.ndarray,
    offsets: np.ndarray,
    shape_column: int,
    lower_column: int,
    cases: np.ndarray,
    usual: np.ndarray,
) -> np.ndarray: ...
