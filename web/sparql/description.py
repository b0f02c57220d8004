"""The SPARQL 1.1 Service Description."""

from collections.abc import Iterator

from kg.common import formats
from kg.linked_data.void import dataset_node
from ontology.namespaces import dcterms, rdf, rdfs, sd
from ontology.nodes import Node, Triple, iri, literal
from web.core import context


def service_description() -> Iterator[Triple]:
    root, settings = context.public_root(), context.site().settings
    service, dataset = iri(f"{root}sparql"), Node("_:dataset")
    results = formats.TABLE_FORMATS + formats.RDF_FORMATS
    properties = [
        (rdf.type, sd.Service),
        (dcterms.title, literal(settings.title)),
        (sd.endpoint, service),
        (sd.supportedLanguage, sd.SPARQL11Query),
        (sd.feature, sd.UnionDefaultGraph),
        *((sd.resultFormat, iri(each.syntax.iri)) for each in results),
        (sd.defaultDataset, dataset),
        (rdfs.seeAlso, iri(f"{root}.well-known/void")),
    ]
    properties += [(sd.feature, sd.BasicFederatedQuery)] if settings.service_hosts else []
    properties += [] if context.release() else [(sd.supportedLanguage, sd.SPARQL11Update)]
    yield from ((service, p, o) for p, o in properties)
    yield dataset, rdf.type, sd.Dataset
    yield dataset, sd.defaultGraph, dataset_node(root)
