"""The page of the chapter indirect-scoring."""
