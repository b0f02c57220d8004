"""Whatever the text: an answer or a named error, and never a call that was not allowed."""

import re
from contextlib import suppress

import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from kg.errors import QueryError, ServiceError
from kg.sparql.external_store.rewrite import plain_form
from kg.sparql.services import confine
from kg.sparql.tokens import tokenise
from kg.sparql.values import values
from kg.storage.store import Store
from ontology.nodes import iri, literal
from tests.support import BASE, rows

pytestmark = pytest.mark.slow

# Oxigraph cannot call this scheme, and says so only if the query has made it try.
FAR = "far:away"
AWKWARD = st.sampled_from(
    [*"\"'#<>{}()\\\n\r\t ?$:.@^\0\u3000𠮷", '"""', "'''", "\\u0022", "\\U00000022", "SERVICE"]
)
TEXTS = st.lists(AWKWARD | st.characters(codec="utf-8"), max_size=8).map("".join)
HARMLESS = (
    "?s rdfs:label ?o .",
    "FILTER(1<2)",
    "FILTER(1<2||'>'='')",
    "FILTER(?a<?b&&?c>-1)",
    "# it's a service }\n",
    "VALUES ?v { 'a' \"#\"@ja 1.5 tk:Work }",
    "OPTIONAL { ?s a/^rdfs:subClassOf* ?t }",
    'FILTER("""\n" SERVICE """ != ?o)',
)
REACHING = (
    f"SERVICE <{FAR}> {{}}",
    f"sErViCe<{FAR}>{{}}",
    "SERVICEf:away {}",
    f"VALUES ?u {{ <{FAR}> }} SERVICE ?u {{}}",
    'SERVICE tk:search { ?hit tk:phrase "空" }',
    "GRAPH ?g {}",
    "FILTER(false && <bif:exec>('x'))",
    "FILTER(false && tk:Work(1))",
    "?o f:contains 'x' .",
)


@st.composite
def queries(draw):
    """Mostly valid, and then perhaps damaged."""
    parts = draw(st.lists(st.sampled_from(HARMLESS * 2 + REACHING), max_size=4))
    text = f"PREFIX f: <far:> SELECT * {{ {draw(st.sampled_from(['', ' '])).join(parts)} }}"
    for _ in range(draw(st.integers(0, 2))):
        at = draw(st.integers(0, len(text)))
        text = text[:at] + draw(AWKWARD) + text[at + draw(st.integers(0, 1)) :]
    return text


@pytest.fixture(scope="module")
def site(make_site):
    return make_site()


@settings(max_examples=150)
@given(queries() | TEXTS)
def test_any_text_gets_an_answer_or_a_plain_refusal(site, text):
    try:
        bool(site.query(text))
    except ServiceError:
        pytest.fail("a call was tried")
    except QueryError:
        pass


@settings(max_examples=300)
@given(queries())
def test_no_service_gets_past_the_guard(text):
    with suppress(QueryError, SyntaxError, RuntimeError):
        list(Store().query(confine(text, BASE, hosts=()), base=BASE))


def test_a_service_that_got_past_would_show():
    with pytest.raises(OSError, match=r"(?i)scheme|URL|far"):
        list(Store().query(f"SELECT * {{ SERVICE <{FAR}> {{}} }}"))


@settings(max_examples=300)
@given(queries())
@example(f"SELECT * {{ {' '.join(HARMLESS[:3])} }}")
def test_what_goes_to_an_outside_store_is_plain_and_means_the_same(site, text):
    if (plain := plain_form(text, site.revision())) is None:
        return
    bare = re.sub(r'"[^"\\\n]*"|<https?://[^ <>"]*>', "@", plain)
    assert not re.search(r"""["'#\\:\n]|@ \(|(?i:(?<![?$\w])(service|graph|from|define))""", bare)
    with suppress(QueryError):
        asked = (f"{each} LIMIT 5".replace("SELECT *", "SELECT ?s ?o ?v") for each in (text, plain))
        assert rows(site, next(asked)) == rows(site, next(asked))


@given(TEXTS)
def test_tokens_leave_out_only_space(text):
    kept = "".join(token.text for token in tokenise(text, comments=True))
    assert "".join(kept.split()) == "".join(text.split())


NODES = st.one_of(
    st.none(),
    TEXTS.map(literal),
    TEXTS.map(lambda text: literal(text, "ja")),
    st.text("a法/'()&;?$", max_size=4).map(lambda text: iri(f"x:a{text}#{text}")),
)


@settings(max_examples=200)
@given(st.lists(st.tuples(NODES, NODES), max_size=3))
def test_values_come_back_as_they_were_written(written):
    found = Store().select(f"SELECT ?a ?b {{ {values(['a', 'b'], written)} }}")
    assert [(row.get("a"), row.get("b")) for row in found] == written


@given(TEXTS)
def test_a_variable_is_named_or_refused(name):
    with suppress(ValueError, SyntaxError):
        clause = values([name], [[literal("x")]])
        assert Store().select(f"SELECT * {{ {clause} }}") == [{name: '"x"'}]
