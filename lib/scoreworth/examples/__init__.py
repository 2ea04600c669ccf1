"""The simulator, and the sources' published tables."""
