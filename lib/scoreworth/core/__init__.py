"""Score tables, economics, profit curves, estimates and resampling, which every topic shares."""
