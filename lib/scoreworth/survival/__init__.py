"""Survival analysis: hazards and cumulative incidence."""
