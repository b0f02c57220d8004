"""Finding a range's words again in a corrected text."""

from hypothesis import given
from hypothesis import strategies as st

from kg.texts.ranges import find_again

OLD = "觀自在菩薩行深般若波羅蜜多時照見五蘊皆空度一切苦厄舍利子色不異空空不異色色即是空空即是色"


def test_words_follow_corrections_on_both_sides():
    start = OLD.index("五蘊")
    new = "序" + OLD.replace("苦厄", "苦")
    assert find_again(OLD, new, start, start + 2) == start + 1


def test_a_common_word_is_told_from_its_twins_by_context():
    start = OLD.index("空空不") + 1
    new = "序" + OLD + "跋"
    assert find_again(OLD, new, start, start + 1) == start + 1


def test_changed_words_are_not_put_on_the_same_words_elsewhere():
    start = OLD.index("色不異")
    assert find_again(OLD, OLD.replace("色不異", "受不異"), start, start + 1) is None


@given(st.text("色即是空", min_size=1, max_size=60), st.text("色即是空", max_size=60), st.data())
def test_what_is_found_is_always_the_same_words(old, new, data):
    start = data.draw(st.integers(0, len(old) - 1))
    end = data.draw(st.integers(start + 1, len(old)))
    found = find_again(old, old[:start] + new + old[start:], start, end)
    if found is not None:
        assert (old[:start] + new + old[start:])[found : found + end - start] == old[start:end]
