"""The data that ships with capcover: the catalogue of enclosures, and the library of rules."""
