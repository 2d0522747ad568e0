"""Describe the public interface of the capcover that is imported.

`interface.json` is what this module printed with the release bc4e353. The other files
`interface-*.json` are what it printed with the release in their name.
"""

import inspect
import json

import click

import capcover
from capcover.cli import main

MEMBERS = {
    "Certificate": "verdict proved statement kind degree points sha256 bounds hypotheses "
    "certified_epsilon to_dict to_json save load __bool__",
    "Bounds": "lower upper",
    "CheckResult": "accepted reasons trusted __bool__",
    "FormalResult": "proved epsilon theorems tier axioms sha256 summary __bool__",
    "Enclosure": "degree sha256 __len__ to_array",
    "PointSet": "sha256 __len__ to_array weight_array",
    "Rule": "theta phi xyz weights degree certificate digits integrate __array__",
    "SearchResult": "rule certificate",
    "Fit": "coefficients residual degree model lam with_lambda __call__",
}


def parameters(function):
    return [
        [name, each.kind.name, each.default is not each.empty]
        for name, each in inspect.signature(function).parameters.items()
    ]


def callables():
    """The parameters of each public function, class and method; None for other members."""
    found = {}
    for name in capcover.__all__:
        value = getattr(capcover, name)
        is_error = inspect.isclass(value) and issubclass(value, Exception)
        found[name] = None if is_error else parameters(value)
        for member in MEMBERS.get(name, "").split():
            if hasattr(value, member) or member in value.__annotations__:
                method = getattr(value, member, None)
                found[f"{name}.{member}"] = parameters(method) if callable(method) else None
    return found


def commands():
    """For each command and flag: whether it takes a value, is required, and its choices."""
    context = click.Context(main)
    return {
        name: {
            flag: {
                "takes_value": not option.is_flag,
                "required": option.required,
                "choices": list(getattr(option.type, "choices", [])),
            }
            for option in main.get_command(context, name).params
            if isinstance(option, click.Option)
            for flag in option.opts
        }
        for name in main.list_commands(context)
    }


if __name__ == "__main__":
    print(json.dumps({"python": callables(), "commands": commands()}))
