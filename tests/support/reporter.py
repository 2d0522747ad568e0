"""A stand-in for the display of a batch."""

from capcover import InputError


class Recorder:
    def __init__(self):
        self.steps, self.lines, self.errors = [], [], []

    def __call__(self, step):
        self.steps.append(step)

    def echo(self, text, err=False):
        (self.errors if err else self.lines).append(text)

    def fail(self, error):
        self.errors.append(str(error))
        return 2 if isinstance(error, InputError) else 1
