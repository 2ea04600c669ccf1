"""The ledger: each loan valued once, on the best basis that the data allow."""
