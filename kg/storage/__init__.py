"""A site on disk: a line of immutable revisions, and the files they were made from."""
