from typing import Any

class System:
    name: str
    moves: tuple[str, ...]
    projective: bool
    has_dynamic_oracle: bool
    arcs_on_stack: bool
    fields: dict[str, Any]
