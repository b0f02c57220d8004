"""Users' queries: what they may do, and how they are run."""
