"""Computer-assisted proofs for spherical designs.

The names in `__all__` are the public interface. Each is imported when it is first used.
"""

import importlib
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from capcover.api.certify import certify
    from capcover.api.check import CheckResult, check
    from capcover.api.enclose import enclose
    from capcover.api.export import Rule, export, load_catalogue
    from capcover.api.fit import Fit, fit
    from capcover.api.formal import FormalResult, formal
    from capcover.api.plot import plot
    from capcover.api.prove import prove
    from capcover.api.search import SearchResult, search
    from capcover.api.wce import worst_case_error
    from capcover.certificates.document import Bounds, Certificate
    from capcover.errors import CapcoverError, InputError, NotProvedError
    from capcover.formats.read.enclosures import read_enclosure
    from capcover.formats.read.points import read_points
    from capcover.formats.write.enclosures import write_enclosure
    from capcover.formats.write.points import write_points
    from capcover.model import Enclosure, PointSet

__version__ = "0.4.0"
__all__ = [
    "Bounds",
    "CapcoverError",
    "Certificate",
    "CheckResult",
    "Enclosure",
    "Fit",
    "FormalResult",
    "InputError",
    "NotProvedError",
    "PointSet",
    "Rule",
    "SearchResult",
    "certify",
    "check",
    "enclose",
    "export",
    "fit",
    "formal",
    "load_catalogue",
    "plot",
    "prove",
    "read_enclosure",
    "read_points",
    "search",
    "worst_case_error",
    "write_enclosure",
    "write_points",
]

_HOMES = {
    "api.certify": ["certify"],
    "api.check": ["CheckResult", "check"],
    "api.enclose": ["enclose"],
    "errors": ["CapcoverError", "InputError", "NotProvedError"],
    "api.fit": ["Fit", "fit"],
    "certificates.document": ["Bounds", "Certificate"],
    "formats.read.enclosures": ["read_enclosure"],
    "formats.write.enclosures": ["write_enclosure"],
    "model": ["Enclosure", "PointSet"],
    "formats.read.points": ["read_points"],
    "formats.write.points": ["write_points"],
    "api.export": ["Rule", "export", "load_catalogue"],
    "api.prove": ["prove"],
    "api.search": ["SearchResult", "search"],
    "api.wce": ["worst_case_error"],
    "api.formal": ["FormalResult", "formal"],
    "api.plot": ["plot"],
}


def __getattr__(name: str) -> object:
    for module, names in _HOMES.items():
        if name in names:
            return getattr(importlib.import_module(f"capcover.{module}"), name)
    raise AttributeError(f"module 'capcover' has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
