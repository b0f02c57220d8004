"""The reader of SPARQL Update beside Oxigraph's own, on updates that are made up and spoilt."""

from contextlib import suppress

import pyoxigraph as ox
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from kg.errors import QueryError
from kg.sparql.update_syntax import parse_update
from kg.storage.store import Store, to_node
from tests.support import BASE

# Each would mislead a reader that took text for syntax.
IRIS = st.sampled_from(["<x:a>", "<x:#b>", "<rel;>", "e:graph", "e:a.b", "e:法華", r"e:a\;", "e:"])
LITERALS = st.sampled_from(
    [
        *('"}"', "'{ # '", '"""a\n"};"""', r'"\"GRAPH"', '"?v"@ja', '"_:b"^^<x:t>', '"<<( _:"'),
        *("true", "FALSE", "1", "-1.5", "+.5", "1e3", "1.e3"),
    ]
)
GAPS = st.sampled_from([" ", "\n", "\t", "\r\n", " # } ' \n"])
WORDS = st.sampled_from(
    [
        *("INSERT", "DELETE", "DATA", "WHERE", "WITH", "USING", "NAMED", "GRAPH", "CLEAR", "ALL"),
        *("ADD", "TO", "DEFAULT", "SILENT", "PREFIX", "BASE", "LOAD", "INTO", "a", "?v", "_:b"),
        *("{", "}", ";", ".", ",", "[", "]", "(", ")", "<<(", ")>>", "{|", "|}", '"', "<", "\\"),
        *("\ud800", "\0", "<\\u0020>", "<x:\\U00110000>"),
    ]
)


@st.composite
def triples(draw):
    words = [draw(IRIS), draw(IRIS | st.just("a")), draw(IRIS | LITERALS)]
    words += draw(st.sampled_from([[], [",", "<x:c>"], [";", "<x:q>", "2"], [";"]]))
    return words


@st.composite
def operations(draw):
    verb = draw(st.sampled_from(["INSERT", "insert", "DELETE"]))
    words, blocks = [verb, "DATA", "{"], draw(st.lists(st.booleans(), max_size=3))
    for number, is_named in enumerate(blocks):
        inside = draw(triples())
        words += ["GRAPH", draw(IRIS), "{", *inside, "}"] if is_named else inside
        is_needed = not is_named and blocks[number + 1 : number + 2] == [False]
        words += ["."] if is_needed or draw(st.booleans()) else []
    return [*words, "}"]


@st.composite
def updates(draw, most_faults=0):
    words = ["PREFIX", "e:", "<x:e/>"]
    for operation in draw(st.lists(operations(), min_size=1, max_size=3)):
        words += [*operation, ";"]
    for _ in range(draw(st.integers(min(1, most_faults), most_faults))):
        place = draw(st.integers(0, len(words)))
        words[place : place + draw(st.integers(0, 2))] = draw(st.lists(WORDS | IRIS, max_size=2))
    gap = draw(GAPS)
    return gap.join(words)


def as_oxigraph_has_it(text):
    store = ox.Store()
    store.update(text, base_iri=BASE)
    return {tuple(map(to_node, quad)) for quad in store}


def as_read(text):
    store = Store()
    for operation in parse_update(text, BASE):
        store.remove(operation.delete)
        store.add(operation.insert)
    return set(store.quads())


@settings(max_examples=120)
@given(updates())
def test_data_is_read_as_oxigraph_reads_it(text):
    assert as_read(text) == as_oxigraph_has_it(text.replace("FALSE", "false"))


@settings(max_examples=250)
@given(updates(most_faults=3) | st.lists(WORDS | IRIS | LITERALS, max_size=12).map(" ".join))
@example("INSERT DATA { \ud800 }")
def test_any_text_gives_operations_or_a_named_error(text):
    with suppress(QueryError):
        parse_update(text, BASE)


@pytest.mark.parametrize(
    "text",
    [
        "INSERT DATA {\n<x:s> <x:p> 1 .\n<x:s> <x:p> }",
        "PREFIX e: <x:>\n\nINSERT DATA { e:s e:p ?v }",
        "CLEAR ALL;\r\n# comment\r\nDROP <x:g>",
    ],
)
def test_an_error_names_its_line(text):
    with pytest.raises(QueryError, match="at line 3"):
        parse_update(text, BASE)
