from typing import Any

def joined_rows(
    columns: list[Any], glue: list[bytes], cells: dict[Any, bytes], quotes: bool
) -> bytes: ...
