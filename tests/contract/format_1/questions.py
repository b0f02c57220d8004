"""What the site of format 1 is asked, through the public interface alone."""

import hashlib
import io
import re
from pathlib import Path

from tests.support import rows

ARCHIVE = Path(__file__).with_name("site.tar.xz")
ANSWERS = Path(__file__).with_name("answers.json")
PASSWORD = "of no real account"

_QUERIES = {
    "notes": "SELECT ?note { ?work a tk:Work; rdfs:comment ?note }",
    "claims": """SELECT ?label ?status { ?claim a tk:Claim; rdfs:label ?label; tk:status ?status;
        tk:holder/rdfs:label "A curator" }""",
    "quoted": "SELECT ?a ?b { ?a a tk:Work; tk:quotes ?b . ?b a tk:Work }",
    "records": "SELECT (COUNT(*) AS ?n) { ?record a tk:Record }",
    "links": "SELECT (COUNT(*) AS ?n) { ?link a tk:DeepLink; tk:range ?range }",
    "data": "SELECT ?n { ?a <x:p> [ <x:q> ?n ] }",
}


def answers_of(site, release=None):
    site.export(export := io.BytesIO(), release=release)
    asserted = sorted(re.sub(rb"_:\w+", b"_:", export.getvalue()).splitlines())
    return {
        "asserted": [len(asserted), hashlib.sha256(b"\n".join(asserted)).hexdigest()],
        "sources": [f"{each.name} ({each.kind})" for each in site.sources(release=release)],
        "queries": {
            name: sorted(map(" ".join, rows(site, query, release=release)))
            for name, query in _QUERIES.items()
        },
        "hits": {
            phrase: [hit.uri for hit in site.search(phrase, release=release).hits]
            for phrase in ("色即是空", "山中", "山林", "前の注")
        },
        "text": str(site.text("plain", release=release)),
        "witness": str(site.text("heart-sutra", witness="宋", release=release))[:60],
    }
