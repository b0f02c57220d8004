"""Other sites keep our URIs, so a change that fails one of these tests must be undone.

`pinned/` holds invented tables, and in `uris.txt` the URI of every thing that they describe. The
shipped word lists are pinned too: even a new word can move a URI in somebody's catalogue.
"""

import json
import unicodedata
from pathlib import Path

import pytest

import loaders
from loaders import registry, variants
from loaders.catalogue.mapping import profile, profile_names
from loaders.contract import Document, Report
from loaders.dates.eras import eras_by_name
from loaders.names import name_key
from loaders.tables import header_key
from loaders.terms.references import key
from loaders.terms.vocabulary import shipped
from ontology.minting import Minter, TextRange, child, digest, segment, text_version
from ontology.nodes import value_of

PINNED = Path(__file__).with_name("pinned")
MINTER = Minter("https://example.org/")


def minted():
    uris = set()
    for path in PINNED.glob("*.csv"):
        document = Document(path, f"蔵/{path.stem}", MINTER, PINNED)
        for group in registry.recognise(path).read(document, Report(path)):
            uris.update(value_of(subject) for subject, _, _ in group.triples)
    return sorted(uri.removeprefix(f"{MINTER.base}id/") for uri in uris)


def test_the_things_of_tables_keep_their_uris():
    assert minted() == (PINNED / "uris.txt").read_text("utf-8").splitlines()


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


def word_lists():
    """A word decides which name is meant, where a name ends, and what a part or role is called."""
    return sorted(
        (each.kind, each.node, each.row.words, each.row.english, sorted(each.parents))
        for each in shipped()
    )


def words_of_notes():
    files = sorted(Path(loaders.__file__).parent.glob("notes/words/*.txt"))
    lines = (line for file in files for line in file.read_text("utf-8").splitlines())
    return [word for line in lines for word in line.partition("#")[0].split()]


def profiles():
    """They decide which column is a table's key."""
    return [
        (each.describes, each.work_ids, each.recognised_by, header, use.field, use.split, use.role)
        for each in map(profile, profile_names())
        for header, uses in each.columns.items()
        for use in uses
    ]


def eras():
    return sorted({str(era) for namesakes in eras_by_name().values() for era in namesakes})


def variant_forms():
    return variants.VERSION


@pytest.mark.parametrize(
    ("table", "pin"),
    [
        (variant_forms, "96653be7a5e5"),
        (characters, "c44a6451d2de"),
        (word_lists, "2b57179e08c1"),
        (words_of_notes, "f10355116e5a"),
        (profiles, "6265b775485a"),
        (eras, "bd61c82e0db5"),
    ],
)
def test_what_keys_are_made_from_stays_the_same(table, pin):
    assert digest(json.dumps(table())) == pin
