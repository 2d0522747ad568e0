"""What the names of published files say."""

import re

_NAMES = (
    r"(?:sf|ss|std)([0-9]{1,9})\.",  # Womersley: sf021.00243, std021.mat
    r"des\.3\.[0-9]+\.([0-9]{1,9})\b",  # Hardin and Sloane: des.3.240.21.txt
    r"Design_[0-9]+_([0-9]{1,9})_",  # Gräf: Design_5200_100_random.dat
    r"N([0-9]{1,9})_M[0-9]+_",  # Gräf: N021_M234_C3.dat
    r"t([0-9]{1,9})N[0-9]+",  # Xiao and An: t10N121BB.mat
    r"(?:ahrens_beylkin|spherical|gauss)_([0-9]{1,9})_[0-9]+",  # ahrens_beylkin_14_72.npz
    r"lebedev_([0-9]{1,9})(?:_[0-9]+|\.|$)",  # lebedev_131_5810.npz, lebedev_017.txt
)


def stated_degree(file_name: str) -> int | None:
    """The degree that the name of a published file gives."""
    base = re.split(r"[/\\:]", file_name)[-1]
    matches = (re.match(pattern, base) for pattern in _NAMES)
    return next((int(match[1]) for match in matches if match), None)
