"""What every route uses: the request in hand, its parameters, errors and languages."""
