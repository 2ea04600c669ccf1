"""The page of the chapter small-samples."""
