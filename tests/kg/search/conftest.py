import pytest

from kg.search import blocks


@pytest.fixture
def small_blocks(monkeypatch):
    """So that a short text has many seams."""
    monkeypatch.setattr(blocks, "BLOCK_LETTERS", 48)
