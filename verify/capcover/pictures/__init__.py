"""Drawing what `plot` shows, and saving any figure."""
