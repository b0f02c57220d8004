"""Sessions, tokens and roles: who is asking, and what they may change."""
