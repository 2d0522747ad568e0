"""Finding certificates, and the inputs that they are for. A wrong find fails on its hash."""
