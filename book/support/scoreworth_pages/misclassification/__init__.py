"""The page of the chapter misclassification."""
