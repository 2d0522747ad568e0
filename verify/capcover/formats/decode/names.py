"""What the name of a column or a variable says about it."""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from capcover.errors import InputError
from capcover.formats.decode.dialect import fields
from capcover.formats.decode.variables import Line
from capcover.wording import quoted

ANGLES = ("theta", "lat", "phi")
EULER = ("alpha", "beta", "gamma")
ARRANGEMENTS = ("transposed", "packed", "packed-phi-first", "interleaved", "interleaved-phi-first")


class Role(NamedTuple):
    """Each part is empty if the name does not give it."""

    quantity: str = ""
    """theta, lat, phi, x, y, z, w, an Euler angle, or skip."""
    end: str = ""
    """lo, hi, mid, rad, or width, which is refused rather than mistaken for rad."""
    unit: str = ""
    """radians or degrees; for weights their total, 1, 4pi or rel (any); for x, y, z "dir"."""

    def __str__(self) -> str:
        return "_".join(filter(None, self))


class Layout(NamedTuple):
    """The option `layout`."""

    arrangement: str = ""
    roles: tuple[Role, ...] = ()


_VOCABULARY = {
    ("quantity", "theta"): "theta thetas θ ϑ th tht colat colatitude polar zenith inclination",
    ("quantity", "lat"): "lat latitude elevation elev",
    ("quantity", "phi"): "phi phis φ ϕ ph lon long lng longitude azimuth az lambda λ",
    ("quantity", "alpha"): "alpha alphas α",
    ("quantity", "beta"): "beta betas β",
    ("quantity", "gamma"): "gamma gammas γ",
    ("quantity", "x"): "x",
    ("quantity", "y"): "y",
    ("quantity", "z"): "z",
    ("quantity", "w"): "w wt wts wgt wgts wght wghts weight weights",
    ("quantity", "skip"): "skip index idx id i j k n no nr num number point row name label",
    ("end", "lo"): "lo low lower inf infimum min lb l left",
    ("end", "hi"): "hi high up upper sup supremum max ub u right",
    ("end", "mid"): "mid midpoint centre center",
    ("end", "rad"): "rad radius radii halfwidth err error",
    ("end", "width"): "width diam diameter",
    ("unit", "degrees"): "deg degs degree degrees °",
    ("unit", "radians"): "radian radians",
    ("unit", "4pi"): "4pi",
    ("unit", "rel"): "rel",
    ("unit", "dir"): "dir",
    ("", ""): "angle bound in of coordinate infsup",
}
_LENGTHS = ("r", "rho", "ρ", "norm", "length", "len", "magnitude", "modulus")
_MEANING = {word: meaning for meaning, words in _VOCABULARY.items() for word in words.split()}
_GLUED = re.compile(
    "(theta|phi|lat|lon)(.+)|(.+?)(theta|phi|inf|sup|mid|rad|lower|upper|low|lo|hi|min|max)"
    "|(inf|sup|mid|rad)(.)"
)


def _words(name: str) -> Iterator[str]:
    name = re.sub(r"[(\[] *(?:in )?rad *[)\]]|/ *rad$", " radians", name[:200], flags=re.I)
    name = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name).lower().replace("4π", "4pi")
    name = re.sub(r"half[ _-]width", "halfwidth", re.sub(r"\bco[ _-]lat", "colat", name))
    name = re.sub(r"degree(?=_?[0-9])", "order", name)  # as in degree_5.theta, which has no unit
    for word in re.findall(r"4pi|[^\W\d_]+|[0-9]+|°", name):
        glued = None if word in _MEANING else _GLUED.fullmatch(word)
        yield from filter(None, glued.groups()) if glued else [word]


def parse_name(name: str) -> tuple[Role, str]:
    """The role that a name gives, and the words of it that mean nothing here."""
    words = list(_words(name))
    meanings = [_MEANING.get(word) for word in words]
    if any(meaning and meaning[0] == "end" and meaning[1] != "rad" for meaning in meanings):
        meanings = [("unit", "radians") if m == ("end", "rad") else m for m in meanings]
    if angles := [m for m in meanings if m and m[1] in ANGLES]:  # in X.theta, X is only a name
        meanings = [None if m and m[0] == "quantity" and m != angles[0] else m for m in meanings]
    if any(
        m and m[0] == "quantity" and m[1] not in EULER for m in meanings
    ):  # so is beta in beta.x
        meanings = [None if m and m[1] in EULER else m for m in meanings]
    parts, rest = dict[str, str](), list[str]()
    for word, meaning in zip(words, meanings, strict=True):
        if word == "1" and parts.get("quantity") == "w":
            parts["unit"] = "1"
        elif meaning is None or parts.setdefault(*meaning) != meaning[1]:
            rest.append(word)
    parts.pop("", None)
    return Role(**parts), " ".join(rest)


def column_role(name: str) -> Role | None:
    """The role of a column, or None unless the whole name is understood."""
    role, rest = parse_name("radius" if name.strip().lower() in _LENGTHS else name)
    if not re.search(r"[^\W_]|°", name):
        return Role("skip")
    if role.quantity == "skip" and not role.end:  # but not in "point_x", or "each point (x"
        *others, last = _words(name)
        is_coordinate = _MEANING.get(last) in [("quantity", each) for each in "xyzw"]
        if not ((is_coordinate and "point" in others) or last.startswith("weight")):
            return Role("skip")
        return parse_name(last)[0] if len(others) == 1 else None
    return None if rest or role == Role() else role


def parse_layout(layout: str | None) -> Layout:
    if layout is None:
        return Layout()
    words = layout.replace(",", " ").split() if isinstance(layout, str) else []
    arrangement = words.pop(0).lower() if words and words[0].lower() in ARRANGEMENTS else ""
    roles = [column_role(word) for word in words]
    if None in roles or not (arrangement or roles):
        wrong = words[roles.index(None)] if roles else str(layout)
        raise InputError(
            f"--layout: {quoted(wrong)} is not understood. Name the columns, as in "
            "theta_lo,theta_hi,phi_lo,phi_hi or phi_mid,phi_rad,lat_mid,lat_rad or x,y,z,w, with _ "
            f"for one to skip. The first word may be one of {', '.join(ARRANGEMENTS)}"
        )
    return Layout(arrangement, tuple(filter(None, roles)))


def headers(notes: Sequence[Line]) -> Iterator[tuple[tuple[Role, ...], list[Line]]]:
    """The ways to take lines above the table as its header, from the nearest line upward."""
    units: tuple[Role, ...] = ()  # from a second line such as deg,deg
    second: list[Line] = []
    for note in reversed(notes[-50:]):
        for roles in _splittings(note.text):
            if all(role.quantity in ("", "skip") and role.end in ("", "rad") for role in roles):
                if not units:
                    units, second = tuple(Role(unit=role.unit) for role in roles), [note]
                continue
            if len(units) == len(roles):
                pairs = zip(roles, units, strict=True)
                roles = tuple(role._replace(unit=role.unit or said.unit) for role, said in pairs)
            kept = [k for k, role in enumerate(roles) if role.quantity != "skip"]
            used = [note, *second] if len(units) == len(roles) else [note]
            yield roles, used
            yield roles[: kept[-1] + 1], used  # without a spreadsheet's empty columns
            yield roles[kept[0] : kept[-1] + 1], used  # and without a column of labels
    if any(role.unit for role in units):
        yield units, second


def _splittings(note: str) -> Iterator[tuple[Role, ...]]:
    line = re.sub(r"^[#%!/ ]*((columns?|rows?|format|layout) *[:=])?", "", note, flags=re.I)
    if len(line) > 1000:
        return
    spaced = re.sub(r"\s+(?=[(\[](in )?(deg|rad|°)\w*[)\]])", "", line, flags=re.I)
    words = re.findall(r"[^\s,;]+", spaced)
    splits = [(fields(line, mark), True) for mark in ";\t|," if mark in line]
    splits += [(re.split(r"\s{2,}", line), False), (words, False)]
    if len(words) in (8, 9):  # [index] theta lower theta upper phi lower phi upper
        pairs = map(" ".join, zip(words[-8::2], words[-7::2], strict=True))
        splits.append(([*words[:-8], *pairs], False))
    yield from filter(None, (header(cells, separated=sep) for cells, sep in splits))


def header(cells: Sequence[str], *, separated: bool) -> tuple[Role, ...]:
    """The roles of these names, or none if they may be a sentence that mentions an angle."""
    roles = [column_role(cell) for cell in cells]
    telling = [role for role in roles if role and role.quantity != "skip"]
    whole = [role for role in telling if role.quantity and role.end]
    if telling and (None not in roles or len(whole) >= 4 or (separated and len(telling) >= 2)):
        return tuple(role or Role() for role in roles)
    return ()
