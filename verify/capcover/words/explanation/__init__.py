"""A certificate as a theorem with its proof, for `capcover explain`."""
