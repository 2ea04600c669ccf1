"""The committee paper: the decision on two sheets, with a panel for asking what if."""
