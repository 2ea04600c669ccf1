"""Files and frames in, a checked Portfolio out."""
