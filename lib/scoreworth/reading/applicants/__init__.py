"""Files of applicants, who have no outcomes: the cells that a rule uses, and their copy."""
