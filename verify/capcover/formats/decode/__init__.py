"""From bytes to named tables of exact numbers."""
