"""Finding certificates, and the inputs that they are for. The hash exposes a wrong input."""
