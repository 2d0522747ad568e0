"""Preparing a table of points for Coq's checker in Tables/. This only proposes; Coq decides."""
