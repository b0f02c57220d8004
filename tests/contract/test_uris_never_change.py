"""Other sites keep our URIs, so a change that fails one of these tests must be undone.

`pinned/` holds invented tables, and in `uris.txt` the URI that version 0.1 gave each thing in them.
A line may be deleted only if it named something false. New URIs and new words are welcome.
"""

import json
import unicodedata
from pathlib import Path

import pytest

from loaders import registry, variants
from loaders.catalogue.mapping import COMMON, profile
from loaders.contract import Document, Report
from loaders.dates.eras import eras_by_name
from loaders.names import name_key
from loaders.tables import header_key
from loaders.terms import Kind, Vocabulary
from loaders.terms.references import key
from ontology.minting import Minter, TextRange, child, digest, segment, text_version
from ontology.namespaces import tk, tkt
from ontology.nodes import value_of

PINNED = Path(__file__).with_name("pinned")
MINTER = Minter("https://example.org/")


def answering():
    """Each is described, leads to its thing, or is what a doubtful mention may mean."""
    uris = set()
    for path in PINNED.glob("*.csv"):
        document = Document(path, f"蔵/{path.stem}", MINTER, PINNED)
        for group in registry.recognise(path).read(document, Report(path)):
            uris.update(value_of(s) for s, _, _ in group.triples)
            uris.update(value_of(o) for _, p, o in group.triples if p == tk.possiblyMentions)
    return {uri.removeprefix(f"{MINTER.base}id/") for uri in uris}


def test_the_things_of_tables_keep_their_uris():
    assert sorted(set((PINNED / "uris.txt").read_text("utf-8").splitlines()) - answering()) == []


def test_every_released_term_keeps_its_name():
    vocabulary, lost = Vocabulary(), []
    for line in (PINNED / "terms.txt").read_text("utf-8").splitlines():
        kind, name, *words = line.split("\t")
        found = (vocabulary.find(Kind(kind), word) for word in words)
        if not any(entry and entry.node == tkt[name] for entry in found):
            lost.append(name)
    assert lost == []


def test_each_way_of_minting_gives_what_it_gave():
    text = MINTER.local("text", "T08/T08n0251")
    nodes = [
        MINTER.source("a b/c:d"),
        MINTER.graph("derived"),
        MINTER.shared("work", "T0251", "", "..", "%2F?#~"),
        child(text, "line", "0848c08"),
        TextRange(text, text_version("𠮷般若"), 0, 3).node,
    ]
    assert [value_of(node).removeprefix(f"{MINTER.base}id/") for node in nodes] == [
        "source/a~20b:c~3Ad",
        "graph/derived",
        "work/T0251/~00/~2E~2E/~252F~3F~23~7E",
        "text/T08:T08n0251/line/0848c08",
        "text/T08:T08n0251/range/bc2a74f5/0-3",
    ]


def characters():
    """The key of each in Unicode 3.2 and in the later blocks of kana and ideographs.

    A later Python has a later Unicode, which must fold these as this one does.
    """
    old = (c for c in range(0x10000) if unicodedata.ucd_3_2_0.category(chr(c)) not in ("Cn", "Cs"))
    later = (*range(0x9FA6, 0xA000), *range(0xFA6B, 0xFADA), *range(0x1B000, 0x1B170))
    text = "".join(map(chr, (*old, *later, *range(0x20000, 0x323B0), *range(0xE0100, 0xE01F0))))
    runs = [text[start : start + 64] for start in range(0, len(text), 64)]
    return [of(run) for run in runs for of in (name_key, key, header_key, segment)]


def released_profile():
    """The keys of version 0.1 are computed from it."""
    columns = profile(COMMON).as_released.columns
    return [(header, x.field, x.split, x.role) for header, uses in columns.items() for x in uses]


def eras():
    return sorted({str(era) for namesakes in eras_by_name().values() for era in namesakes})


def variant_forms():
    return variants.VERSION


@pytest.mark.parametrize(
    ("table", "pin"),
    [
        (variant_forms, "96653be7a5e5"),
        (characters, "c44a6451d2de"),
        (released_profile, "b0b0376a2721"),
        (eras, "193d3affd22c"),
    ],
)
def test_what_keys_are_made_from_stays_the_same(table, pin):
    assert digest(json.dumps(table())) == pin
