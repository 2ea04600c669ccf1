"""The page of the chapter securitisation."""
