"""The one writer of `VALUES`, for what Oxigraph cannot substitute."""

import re
from collections.abc import Iterable, Sequence

from ontology.nodes import Node, is_blank


def values(variables: Sequence[str], rows: Iterable[Sequence[Node | None]]) -> str:
    """A `VALUES` clause that binds `variables`, named without `?`, to each row in turn."""
    for name in variables:
        if not re.fullmatch(r"\w+", name):
            raise ValueError(f"{name!r} cannot name a variable")
    lines = []
    for row in rows:
        if len(row) != len(variables) or any(node and is_blank(node) for node in row):
            raise ValueError(f"{row!r} is no row of IRIs and literals for {variables!r}")
        lines.append(f"({' '.join(node or 'UNDEF' for node in row)})")
    return f"VALUES ({' '.join(f'?{name}' for name in variables)}) {{ {' '.join(lines)} }}"
