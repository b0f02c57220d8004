"""Full-text search: a Tantivy index in each revision, and concordances from it."""
