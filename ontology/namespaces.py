"""Names of terms: `tk.Work` is the node `<https://w3id.org/tenseki#Work>`."""

from ontology.nodes import Node, iri, value_of

#: Predeclared in every query, and used wherever Turtle is written.
PREFIXES = {
    "tk": "https://w3id.org/tenseki#",
    "tkt": "https://w3id.org/tenseki/terms#",
    "rdf": "http://www.w3.org/1999/02/22-rdf-syntax-ns#",
    "rdfs": "http://www.w3.org/2000/01/rdf-schema#",
    "owl": "http://www.w3.org/2002/07/owl#",
    "xsd": "http://www.w3.org/2001/XMLSchema#",
    "dcndl": "http://ndl.go.jp/dcndl/terms/",
    "dcterms": "http://purl.org/dc/terms/",
    "foaf": "http://xmlns.com/foaf/0.1/",
    "hydra": "http://www.w3.org/ns/hydra/core#",
    "oa": "http://www.w3.org/ns/oa#",
    "prov": "http://www.w3.org/ns/prov#",
    "sd": "http://www.w3.org/ns/sparql-service-description#",
    "sh": "http://www.w3.org/ns/shacl#",
    "skos": "http://www.w3.org/2004/02/skos/core#",
    "void": "http://rdfs.org/ns/void#",
    "wdrs": "http://www.w3.org/2007/05/powder-s#",
}


class Namespace:
    """Gives terms as attributes, or by index where the name is no Python identifier."""

    def __init__(self, prefix: str) -> None:
        self._iri = PREFIXES[prefix]

    def __getitem__(self, name: str) -> Node:
        return iri(self._iri + name)

    def __getattr__(self, name: str) -> Node:
        if name.startswith("_"):
            raise AttributeError(name)
        # Kept as a real attribute, because loaders ask millions of times.
        node = self.__dict__[name] = self[name]
        return node


def abbreviate(node: Node) -> str:
    """The prefixed name of an IRI if it has one, else the IRI."""
    text = value_of(node)
    for prefix, namespace in PREFIXES.items():
        if text.startswith(namespace):
            return f"{prefix}:{text.removeprefix(namespace)}"
    return text


tk = Namespace("tk")
tkt = Namespace("tkt")
rdf = Namespace("rdf")
rdfs = Namespace("rdfs")
owl = Namespace("owl")
xsd = Namespace("xsd")
dcndl = Namespace("dcndl")
dcterms = Namespace("dcterms")
foaf = Namespace("foaf")
hydra = Namespace("hydra")
oa = Namespace("oa")
prov = Namespace("prov")
sd = Namespace("sd")
sh = Namespace("sh")
skos = Namespace("skos")
void = Namespace("void")
wdrs = Namespace("wdrs")
