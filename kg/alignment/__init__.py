"""The alignment of page images with a text, which proposes links from boxes or from lines."""
