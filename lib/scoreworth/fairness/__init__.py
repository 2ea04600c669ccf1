"""Fairness: how a cut-off's mistakes and its profit fall on groups."""
