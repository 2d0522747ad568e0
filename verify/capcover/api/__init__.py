"""One file for each public verb, named as its command is."""
