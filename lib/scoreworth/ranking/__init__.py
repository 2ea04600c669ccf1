"""How well a score ranks, and whether its forecasts hold."""
