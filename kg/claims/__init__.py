"""Scholars' claims: what they are about, who may make them, and what follows from them."""
