"""Monitoring a score, and when to rebuild it."""
