"""The advice, and what floors and other cut-offs cost."""
