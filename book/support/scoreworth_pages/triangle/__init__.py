"""The page of the chapter triangle."""
