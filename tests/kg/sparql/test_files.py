"""Queries as editors save them."""

import pytest

QUERY = """# 色即是空のある行
SELECT ?words { BIND ('''髙野の
色即是空''' AS ?words) }  # 注
"""


@pytest.fixture(scope="module")
def site(make_site):
    return make_site()


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "cp932"])
def test_a_file_saved_on_windows_gives_the_same_answer(tenseki, site, write, encoding):
    saved = write("q.rq", QUERY.replace("\n", "\r\n").encode(encoding))
    answer = tenseki("query", saved, "--format", "tsv", site=site).stdout
    assert answer.splitlines() == ["?words", '"髙野の\\n色即是空"']


@pytest.mark.parametrize(
    ("saved", "message"),
    [
        ("", "The query is empty"),
        ("# （注）\nASK { ?s ?p '　' .　}", "line 2, column 18: it has the ideographic space"),
        ("ASK { ?s ?p “空” }", "column 13: it has the left double quotation mark"),
        ("SELECT * {\n?s ?p ?o\n?a ?b\n?c } LIMIT 10", "line 3, column 1: unexpected text"),
        ("SELECT ?p { ?s ?p ?o } GROUP BY ?s", "not in GROUP BY"),
        ("ASK { ?s ?p '般若波罗蜜多' }".encode("gb18030"), "Save the file as UTF-8"),
    ],
)
def test_a_file_that_cannot_be_run_says_why(tenseki, site, write, saved, message):
    assert message in tenseki("query", write("q.rq", saved), site=site, exits=2).stderr
