"""The geometry of the figures. `templates/figures.html` writes it as SVG."""

from unicodedata import east_asian_width


def fitted(text: str, ems: float) -> str:
    """The text, cut short if it would be wider than `ems`. SVG cannot do that itself."""
    width = 0.0
    for place, character in enumerate(text):
        width += 1 if east_asian_width(character) in "WF" else 0.55
        if width > ems:
            return f"{text[: place - 1]}…"
    return text
