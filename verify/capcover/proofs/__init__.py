"""One file for each kind of claim: propose, verify, and return the facts."""
