"""The page of the chapter rebuild."""
