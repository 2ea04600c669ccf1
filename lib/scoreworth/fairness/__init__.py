"""Whom a cut-off burdens, and decisions other than lending."""
