"""The experiments of the paper's sections 4 and 5."""
