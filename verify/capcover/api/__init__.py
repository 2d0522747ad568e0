"""What each command does, in a file of its name. The public functions are here."""
