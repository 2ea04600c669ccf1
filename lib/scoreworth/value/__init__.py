"""What each loan is worth: the ledger, and lifetime profit."""
