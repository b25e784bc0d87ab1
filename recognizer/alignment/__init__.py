"""Finds when each word of a known text was said (Boulianne 1994)."""
