"""An outside SPARQL store that holds a copy of the default graph, and answers for the endpoint.

The copy is the graph named by the site's base. A second graph says which revision the copy is,
and is empty while the copy is being changed.
"""

from kg.errors import TensekiError


class DeclinedError(TensekiError):
    """The site must answer this query itself. The message is the reason, in one word."""
