"""The public pages: the home page, lists, resources, search and the ontology."""
