"""Small inputs that were once misread, and what a load says of page images."""

from pathlib import Path

from ontology.namespaces import tk

FAULTS = Path(__file__).parent / "faults"


def images(loaded):
    """The address of each image."""
    return [url for (url,) in loaded.table(tk.Image, tk.imageFile)]
