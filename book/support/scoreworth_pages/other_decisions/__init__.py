"""The page of the chapter other-decisions."""
