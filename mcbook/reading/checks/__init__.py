"""Leaving events out, and finding those that are listed twice or are of another kind."""
