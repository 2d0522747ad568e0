"""Guesses in floating point at what is wrong with an input. They may refuse, and never prove.

The ways in are `points.py` and `rectangles.py`. Both return the data of `findings.py`, which
`words/findings.py` turns into sentences.
"""
