"""Building scorecards from features."""
