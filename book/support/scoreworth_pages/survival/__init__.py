"""The page of the chapter survival."""
