"""Full-text search: a Tantivy index in each revision, and concordances from it."""

DEFAULT_LIMIT = 20
DEFAULT_CONTEXT = 20
