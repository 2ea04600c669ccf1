"""Reject inference: what can be known of the applicants who were turned away."""
