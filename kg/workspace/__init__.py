"""The changes to a whole site: the transaction, revert, rebase and rebuild."""
