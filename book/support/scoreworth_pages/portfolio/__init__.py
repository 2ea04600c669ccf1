"""The page of the chapter portfolio."""
