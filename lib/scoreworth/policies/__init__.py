"""A policy as a file: saving it, applying it to applicants, and reviewing it on later loans."""
