"""A row for each loan and month, reduced to what is known of each loan."""
