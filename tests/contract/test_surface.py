"""What has been promised still holds, and nothing is promised by accident."""

from tools.surface import broken, promised, surface


def test_nothing_promised_is_gone_or_changed():
    assert sorted(broken()) == []


def test_all_that_is_public_was_meant_to_be():
    new = sorted(surface() - promised())
    assert new == [], "If these are to last for ever, run `python -m tools.surface`."
