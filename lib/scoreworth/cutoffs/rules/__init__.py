"""Rules richer than one cut-off: by group, on two scores, with a refer band or no score."""
