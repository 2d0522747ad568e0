"""The independent checker. It imports nothing else of capcover, so its two files run anywhere.

Released manuals name them in certificates/, so that folder has a symbolic link to each.
"""
