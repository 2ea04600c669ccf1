"""The page of the chapter model-value."""
