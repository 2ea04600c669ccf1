"""Pools of loans: their losses, tranches and run-off."""
