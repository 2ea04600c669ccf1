"""The page of the chapter profit-scoring."""
