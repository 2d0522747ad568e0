"""Telling a whole file of the cache from one that was cut short, zeroed or removed.

A seal is a small file that lists the hashes of other files, and is written after them. It guards
against accidents, and not against someone who can write to the cache.
"""

import hashlib
import json
import os
from collections.abc import Iterable
from pathlib import Path


def seal(path: Path, files: Iterable[Path]) -> None:
    """The `files` are in the seal's folder, or below it."""
    states = {file.relative_to(path.parent).as_posix(): _state(file) for file in sorted(files)}
    path.write_text(json.dumps(states, indent=0), encoding="ascii")


def sealed_files(path: Path) -> dict[str, bool] | None:
    """Whether each file that it lists is as it was. This is None if the seal is missing or cut."""
    try:
        states = dict(json.loads(path.read_bytes()))
        return {name: _state(path.parent / name) == state for name, state in states.items()}
    except (OSError, ValueError, TypeError):
        return None


def is_intact(path: Path) -> bool:
    """Whether the seal is there, and all its files are as they were."""
    files = sealed_files(path)
    return files is not None and all(files.values())


def _state(file: Path) -> str:
    try:
        with open(file, "rb") as stream:
            digest = hashlib.file_digest(stream, "sha256").hexdigest()
    except OSError:
        return "missing"
    return f"{digest} executable" if os.access(file, os.X_OK) else digest
