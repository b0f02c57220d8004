"""Named SPARQL queries. The first comment line of each `.rq` file is its title."""

from dataclasses import dataclass
from pathlib import Path

#: The folder of the built-in quality rules, which `tenseki check` runs.
QUALITY_RULES = Path(__file__).parent / "quality"


@dataclass(frozen=True)
class NamedQuery:
    name: str
    title: str
    text: str


def examples() -> dict[str, NamedQuery]:
    """Questions that researchers ask, by name."""
    found = {}
    for path in sorted((Path(__file__).parent / "examples").glob("*.rq")):
        text = path.read_text(encoding="utf-8")
        found[path.stem] = NamedQuery(path.stem, text.partition("\n")[0].lstrip("# "), text)
    return found
