"""The page of the chapter relative-roe."""
