"""Talking to Coq: building its library, writing theorems for it, and reading its answers."""
