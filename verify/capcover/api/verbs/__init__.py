"""For each command that takes many inputs, what `batch/driver.py` is to do with one of them."""
