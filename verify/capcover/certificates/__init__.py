"""The document, how it is issued, and how it is checked."""
