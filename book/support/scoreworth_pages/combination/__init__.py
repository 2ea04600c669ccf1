"""The page of the chapter combination."""
