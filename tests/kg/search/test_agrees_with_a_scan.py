"""Search gives what a plain scan gives. The scan here shares no code with it."""

import random
from contextlib import suppress

import pytest

from kg import SiteError
from kg.search import index_update
from ontology.namespaces import rdfs, skos
from ontology.nodes import literal, value_of
from tests.support.stated_texts import edition, thing, turtle

pytestmark = pytest.mark.slow

LETTERS = "空空空色説說萊莱𠮷"
BETWEEN = "、。\n　「"
USUAL = str.maketrans("說萊", "説莱")


def random_text(dice, length):
    return "".join(dice.choice(LETTERS if dice.random() < 0.8 else BETWEEN) for _ in range(length))


def random_phrase(dice, texts):
    letters = [each for each in dice.choice(texts) if each in LETTERS] or ["色"]
    start = dice.randrange(len(letters))
    return "".join(letters[start : start + dice.choice([1, 1, 2, 2, 3, 4, 6, 15, 16, 17, 40])])


def scan(text, phrase, exact=False):
    if not exact:
        text, phrase = text.translate(USUAL), phrase.translate(USUAL)
    offsets = [offset for offset, each in enumerate(text) if each not in BETWEEN]
    letters = "".join(text[offset] for offset in offsets)
    starts = (at for at in range(len(letters)) if letters.startswith(phrase, at))
    return [(offsets[at], offsets[at + len(phrase) - 1] + 1) for at in starts]


@pytest.mark.usefixtures("small_blocks")
@pytest.mark.parametrize("seed", range(2))
def test_hits_in_base_texts(site, write, seed):
    dice = random.Random(seed)
    texts = {f"v{n}": random_text(dice, size) for n, size in enumerate([900, 0, 1, 33, 400])}
    texts["v5"] = "空" * 700 + "。" * 300 + "空色"
    site.load(*(write(f"{name}.ttl", edition(name, text)) for name, text in texts.items()))
    for _ in range(60):
        phrase, exact = random_phrase(dice, list(texts.values())), dice.random() < 0.3
        expected = [
            (name, start, end, text[max(0, start - 7) : start], text[start:end], text[end:][:7])
            for name, text in texts.items()
            for start, end in scan(text, phrase, exact)
        ]
        offset, limit = dice.choice([(0, None), (dice.randint(0, len(expected)), 25)])
        found = site.search(phrase, exact=exact, offset=offset, limit=limit, context=7)
        assert found.total == len(expected), phrase
        hits = [(h.source, h.start, h.end, h.before, h.match, h.after) for h in found.hits]
        assert hits == expected[offset:][:limit], phrase


def test_totals_in_blocks_of_full_size(site, write):
    dice = random.Random(0)
    runs = (dice.choice(["空" * dice.randint(1, 3000), random_text(dice, 900)]) for _ in range(60))
    text = "".join(runs)
    site.load(write("long.ttl", edition("long", text)))
    for phrase in ("空", "空空", "空空空", "色", "色説", "説空莱", "空" * 16, "空" * 200):
        assert site.search(phrase).total == len(scan(text, phrase)), phrase


@pytest.mark.usefixtures("small_blocks")
def test_hits_that_touch_a_reading(site, write):
    dice = random.Random(1)
    text = random_text(dice, 400).replace("𠮷", "色").replace("\n", "。")
    places = sorted((start, start + dice.randint(0, 3)) for start in dice.sample(range(390), 40))
    readings = [(*place, random_text(dice, dice.choice([0, 1, 2, 30]))) for place in places]
    site.load(write("v.ttl", edition("v", text, readings=readings)))
    witnesses = [
        (text[max(0, start - 12) : start], words, text[end : end + 12], start)
        for start, end, words in readings
        if words != text[start:end]
    ]
    for _ in range(80):
        phrase = random_phrase(dice, ["".join(each[:3]) for each in witnesses])
        expected = [
            (place, (before + words + after)[start:end])
            for before, words, after, place in witnesses
            for start, end in scan(before + words + after, phrase)
            if end > len(before) and start < len(before + words)
        ]
        found = site.search(phrase, scope="reading", limit=None)
        assert found.total == len(expected), phrase
        assert [(hit.start, hit.match) for hit in found.hits] == expected


@pytest.mark.usefixtures("small_blocks")
def test_hits_after_any_changes(site, write, monkeypatch):
    monkeypatch.setattr(index_update, "_SMALL_SHARD", 0)
    dice = random.Random(0)
    names = [(thing(f"w{n}"), rdfs.label, literal(random_text(dice, 9))) for n in range(8)]
    for _ in range(16):
        action, name = dice.choice(["load"] * 4 + ["remove", "revert"]), dice.choice("abcde")
        with suppress(SiteError):
            if action == "load":
                text = edition(name, random_text(dice, dice.choice([20, 100, 600])))
                note = (thing(name), skos.note, literal(random_text(dice, 70)))
                site.load(write(f"{name}.ttl", text + turtle(note, *dice.sample(names, 4))))
            elif action == "remove":
                site.remove(name)
            else:
                site.revert()
        quads = site.revision().store.quads()
        held = {quad[:3] for quad in quads if "/id/source/" in quad[3]}
        strings = [value_of(o) for _, p, o in held if o[0] == '"' and "version" not in p]
        for phrase in ("空", "色説", "空空色"):
            found = site.search(phrase, limit=None)
            assert found.total == len(found.hits) == sum(len(scan(s, phrase)) for s in strings)
    before = site.search("色", limit=None)
    site.rebuild()
    assert site.search("色", limit=None) == before
