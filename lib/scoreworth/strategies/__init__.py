"""Policies richer than one cut-off: choosing, saving, applying and reviewing them."""
