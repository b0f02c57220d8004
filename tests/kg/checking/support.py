"""What the tests of checking share."""

from kg.checking.owl.parser import Reader
from kg.checking.scope import Scope
from ontology.namespaces import PREFIXES

EX = "http://example.com/"


def turtle(text):
    prefixes = " ".join(f"@prefix {name}: <{iri}> ." for name, iri in {**PREFIXES, "": EX}.items())
    return f"{prefixes}\n{text}\n"


def rules(report, severity=None):
    return sorted(each.rule for each in report.findings if severity in (None, each.severity))


def only(report, rule):
    (finding,) = (each for each in report.findings if each.rule == rule)
    return finding


def is_minimal_contradiction(reasoner, snapshot, statements):
    """Whether HermiT finds the statements inconsistent, and consistent without any one of them."""
    reader = Reader(Scope(snapshot).stated)
    axioms = reader.read((each.subject, each.predicate, each.object) for each in statements)
    assert len(axioms) == len(statements)
    reasoner.begin()
    return not reasoner.is_consistent(axioms) and all(
        reasoner.is_consistent(other for other in axioms if other != axiom) for axiom in axioms
    )
