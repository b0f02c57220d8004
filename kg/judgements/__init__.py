"""What claims and deep links share: their status, their history, and who holds them."""
