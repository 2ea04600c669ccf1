"""The page of the chapter deterioration."""
