"""The SQLite index of a revision, from which lists and their facets are answered."""
