"""Proposals for rules with few points."""
