"""The page of the chapter pricing."""
