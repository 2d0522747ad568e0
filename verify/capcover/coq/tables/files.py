"""The names of the files that the extracted checker of tables reads."""

TABLE, WEIGHTS, HINT, COLUMNS = ALL = ("table.txt", "weights.txt", "hint.txt", "columns.bin")
