"""Risk-based pricing: break-even rates, take-up and best rates."""
