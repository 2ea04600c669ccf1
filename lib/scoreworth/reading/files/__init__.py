"""From a file of any accepted format to the raw cells of the columns that are wanted."""
