"""The checked Portfolio, and the settings that describe it."""
