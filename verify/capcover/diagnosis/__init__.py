"""Guesses in floating point at what is wrong with an input. They may refuse, and never prove."""
