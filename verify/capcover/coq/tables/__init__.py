"""Putting a table of points to the checker of Tables/. Only Coq decides: all here is a proposal."""
