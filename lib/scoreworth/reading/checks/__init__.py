"""Whether the columns, once read, can all be true together."""
