from loaders.claims import table
from loaders.contract import Document, Report
from ontology.minting import Minter
from ontology.namespaces import rdf, rdfs, tk
from ontology.nodes import value_of
from tests.support import BASE

CLAIMS = """id,subject,relation,object,holder
c1,work:甲,date,1650,山田太郎
c2,work:乙,date,1651,同上
c3,work:丙,creator,同上,〃
"""


def test_a_ditto_in_a_table_of_claims_is_nobody(write):
    path = write("claims.csv", CLAIMS)
    report = Report(path)
    groups = list(table.read(Document(path, "claims", Minter(BASE), path.parent), report))
    triples = [triple for group in groups for triple in group.triples]
    agents = {s for s, p, o in triples if (p, o) == (rdf.type, tk.Agent)}
    names = {value_of(o) for s, p, o in triples if s in agents and p == rdfs.label}
    assert names == {"山田太郎", "The makers of claims"}
    assert [group.line for group in groups] == [2, 3]
    dittos = [each for each in report.warnings if "ditto" in each.message]
    assert sorted(line for each in dittos for line, _ in each.examples) == [3, 4]
