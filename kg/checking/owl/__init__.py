"""OWL 2 as it stands in RDF: its axioms, its datatypes, and the reasoner that judges them."""
