"""What people add to a site: their judgements, the review of those, and curated graphs."""
