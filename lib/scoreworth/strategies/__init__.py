"""The study of the advised rule: its groups, its swap set and its overrides."""
