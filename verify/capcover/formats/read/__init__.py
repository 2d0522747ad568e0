"""The readers: from any input to an enclosure, a point set or a column of values."""
