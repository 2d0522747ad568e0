"""A certificate's numbers in a sentence, rounded outward."""

from flint import fmpq

from capcover.rigorous.exact import decimal_lower, decimal_upper


def compare(what: str, value: fmpq, limit_name: str, limit: fmpq, status: str) -> str:
    """The inequality behind a hypothesis, and for one that is proved, the factor to spare."""
    text = f"{what} {decimal_upper(value, 3)}, needed below {limit_name}"
    if status == "proved" and value > 0:
        return f"{text} (margin ×{decimal_lower(limit / value, 2)})"
    return text
