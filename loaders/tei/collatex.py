"""The apparatus that CollateX writes: TEI's `app` and `rdg`, in a root of its own."""

from lxml import etree

from loaders.tei.markup import NAMESPACE as TEI
from loaders.tei.markup import children, tokens
from loaders.xml import Element

NAMESPACE = "http://interedition.eu/collatex/ns/1.0"
ROOT = f"{{{NAMESPACE}}}apparatus"


def state_omissions(root: Element) -> None:
    """A collation has no base text, so a witness that an entry does not name has nothing there."""
    named = {
        app: [siglum for each in children(app, "rdg") for siglum in tokens(each.get("wit"))]
        for app in children(root, "app")
    }
    witnesses = dict.fromkeys(siglum for sigla in named.values() for siglum in sigla)
    for app, sigla in named.items():
        if absent := sorted(witnesses.keys() - sigla):
            etree.SubElement(app, f"{{{TEI}}}rdg", wit=" ".join(absent))
