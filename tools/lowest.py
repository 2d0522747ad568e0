"""Print the lowest version that pyproject.toml allows of each library that the commands use."""

import re
import sys
import tomllib
from pathlib import Path

pyproject = Path(__file__).resolve().parents[1] / "pyproject.toml"
project = tomllib.loads(pyproject.read_text(encoding="utf-8"))["project"]
extras = project["optional-dependencies"]
for_users = (each for name in extras.keys() - {"test", "dev"} for each in extras[name])
for requirement in sorted([*project["dependencies"], *for_users]):
    if not (match := re.match(r"([\w.-]+)(?:\[.*\])?>=([\w.]+)[^;]*(;.*)?", requirement)):
        sys.exit(f"{pyproject.name}: {requirement} states no lowest version")
    print(f"{match[1]}=={match[2]}{match[3] or ''}")
