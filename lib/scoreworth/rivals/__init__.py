"""Comparing and combining scores."""
