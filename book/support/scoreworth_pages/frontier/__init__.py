"""The page of the chapter frontier."""
