import sys

import pytest

from loaders.variants import fold


@pytest.mark.parametrize(
    ("written", "usual"),
    [
        ("說萊衞亰桺髙刋", "説莱衛京柳高刊"),
        ("𠮷野屋權兵衞", "吉野屋権兵衛"),
        ("\ufa19\ufa11\u2f47", "神崎日"),
        ("Ｔ０２５１", "T0251"),
    ],
)
def test_old_and_variant_forms_fold_to_the_usual_one(written, usual):
    assert fold(written) == usual


@pytest.mark.parametrize("characters", ["弁辯瓣", "斎斉", "坂阪", "板版", "着著", "己已巳", "付附"])
def test_different_characters_stay_apart(characters):
    assert len(set(fold(characters))) == len(characters)


def test_offsets_hold_and_folding_twice_changes_nothing():
    everything = "".join(map(chr, range(sys.maxunicode + 1)))
    folded = fold(everything)
    assert len(folded) == len(everything)
    assert fold(folded) == folded
