"""The writers: tables in the format that a name promises, written whole or not at all."""
