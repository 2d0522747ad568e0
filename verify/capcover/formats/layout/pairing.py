"""Which weights go with which points: by name first, and by length only if that leaves no doubt.

Every comparison goes through a dictionary, so that the time is linear in the number of tables.
"""

import re
from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator, Sequence
from contextlib import suppress
from typing import NamedTuple, TypeVar

import numpy as np

from capcover.errors import InputError
from capcover.formats.decode.names import parse_name
from capcover.formats.decode.variables import Variable
from capcover.formats.layout.lookup import VariableGroup, names_of
from capcover.formats.layout.weights import nearest_total

Item = TypeVar("Item")
Words = tuple[str, ...]

_VOCABULARY = (
    "point points pt pts node nodes vertex vertices verts xyz coord coords coordinates dir dirs "
    "direction directions angles abscissae abscissas",
    "w wt wts wgt wgts wght wghts weight weights",
    "f fx val vals value values data samples bval bvals bvalues r radius radii norm norms err "
    "error errors res residual residuals history gain gains distance distances delay delays "
    "channel channels labels ids indices orbit orbits group type class colors colours rgb svd eig",
)
POINT_WORDS, _WEIGHT_WORDS, _OTHER_DATA = (frozenset(each.split()) for each in _VOCABULARY)
"""The names of points, of weights, and of vectors that are no weights, whatever they hold."""
_PLAIN_WORDS = POINT_WORDS | _WEIGHT_WORDS | {"p", "x", "y", "z", "theta", "phi", "lat", "lon"}
_GLUED = re.compile(r"points|pts|nodes|weights|wts|(?<![a-z])(?!wt)[wxyz](?=[a-z](?![a-z]))")
"""What is a word of its own even inside another, as in lebpts, or the x of xa."""
MAX_RIVALS = 50
"""With more point sets than this, weights are matched to points only by their full name."""


class Points(NamedTuple):
    """The variables that hold the coordinates of one set."""

    group: VariableGroup
    size: int
    has_weights: bool
    """Whether they hold its weights too."""


class Paired(NamedTuple):
    group: VariableGroup
    doubt: str = ""
    """Why its weights are in doubt, with the flags that would choose them."""


def stem(name: str) -> Words:
    """The words that tell one set from another: ("lebedev", "26") for lebedevWeights_026."""
    return tuple(word for word in words(name) if word not in _PLAIN_WORDS)


def words(name: str) -> Words:
    spaced = _GLUED.sub(r" \g<0> ", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name[:200]).lower())
    return tuple(word.lstrip("0") or "0" for word in re.findall(r"[^\W\d_]+|[0-9]+", spaced))


def is_named_weights(variable: Variable) -> bool:
    own = words(variable.name.rpartition(".")[2])
    if not _WEIGHT_WORDS.isdisjoint(own) or any("weight" in word for word in own):
        return True
    is_plain = all(word.isdigit() for word in stem(variable.name.rpartition(".")[2]))
    return _is_among_weights(variable) and (variable.breadth == 1 or not is_plain)


def _is_among_weights(variable: Variable) -> bool:
    """Whether its struct is named for weights, as in weights.order5."""
    around = set(words(variable.parent.rpartition(".")[2]))
    return bool(around & _WEIGHT_WORDS) and not around & POINT_WORDS


def is_named_other_data(variable: Variable) -> bool:
    return not _OTHER_DATA.isdisjoint(words(variable.name.rpartition(".")[2]))


def pair(sets: Sequence[Points], others: Sequence[Variable]) -> list[Paired]:
    """Each set with its weights. `others` are the remaining variables, hidden and dead ones too.

    A set that has several vectors of weights comes once with each.
    """
    counts = {each.size for each in sets}
    stems = {stem(each.group[0].name) for each in sets}
    taken = {  # by tables that are no sets, such as the nodes of a rule on an interval
        (stem(each.name), each.length) for each in others if not is_named_weights(each)
    }
    relatives = _Relatives(sets)
    given, doubts = defaultdict[int, list[Variable]](list), dict[int, Variable]()
    unplaced: list[Variable] = []
    for each in (each for each in others if not each.dead and _may_be_weights(each, counts)):
        key = stem(each.name)
        if is_named_weights(each) and key and key not in stems and (key, each.length) in taken:
            continue
        owners = relatives.nearest(each) if _are_weights(each) else []
        if len(owners) == 1 or _are_one_set([sets[k] for k in owners[:3]]):
            for k in owners:
                if sets[k].size == each.length and not sets[k].has_weights:
                    given[k].append(each)
                elif sets[k].size == each.length or not sets[k].has_weights:
                    doubts.setdefault(k, each)
        else:
            unplaced.append(each)
    rivals = _Rivals(unplaced, [each for owned in given.values() for each in owned], stems)
    found = []
    for k, points in enumerate(sets):
        if k in given:
            found += [Paired([*points.group, weights]) for weights in given[k]]
        elif rival := doubts.get(k) or (None if points.has_weights else rivals.of(points)):
            found.append(Paired(points.group, _doubt(points, rival)))
        else:
            found.append(Paired(points.group))
    return found


def _may_be_weights(variable: Variable, counts: set[int]) -> bool:
    """By its name, or by its length and its numbers."""
    if variable.length <= 1 and not variable.is_undecodable:
        return _stands_for_weights(variable)
    if is_named_weights(variable):
        return True
    if variable.breadth != 1 or variable.length not in counts:
        return False
    if variable.is_undecodable or _sums_as_weights(variable):
        return True
    role = parse_name(variable.name.rpartition(".")[2])[0]
    is_coordinate = (
        role.quantity in ("x", "y", "z", "theta", "lat", "skip") or "phi" in variable.name
    )
    if variable.kind != "numbers" or is_coordinate or is_named_other_data(variable):
        return False
    values = _values(variable)
    if values is None:
        return True
    is_index = bool(np.all(values % 1 == 0)) and len(np.unique(values)) == len(values)
    return not is_index and bool(np.ptp(values) > 1e-9 and np.mean(values > 0) >= 0.75)


def _stands_for_weights(variable: Variable) -> bool:
    """Whether a single value is one of many weights or names their file, and is no mere remark."""
    if variable.kind == "numbers":
        is_cell = variable.name.endswith("}")
        return _is_among_weights(variable) or (is_cell and is_named_weights(variable))
    return is_named_weights(variable) and bool(re.fullmatch(r"\S+\.[A-Za-z]\w*", variable.text))


def _are_weights(variable: Variable) -> bool:
    """Whether the file plainly gives this as a vector of weights."""
    is_vector = (
        variable.load is not None
        and variable.kind == "numbers"
        and variable.breadth == 1 < variable.length
    )
    is_meant = is_named_weights(variable) or _sums_as_weights(variable)
    return is_vector and is_meant and not variable.hidden


def _sums_as_weights(variable: Variable) -> bool:
    values = _values(variable) if variable.kind == "numbers" else None
    return values is not None and nearest_total(values, 1e-6) is not None


def _values(variable: Variable) -> np.ndarray | None:
    with suppress(InputError):
        return variable.load().cells["approx"].ravel() if variable.load else None
    return None


def _are_one_set(sets: Sequence[Points]) -> bool:
    """Whether both groups give the points of one name: once as x, y, z, and once as angles."""
    widths = sorted(sum(each.breadth for each in points.group) for points in sets)
    return widths == [2, 3] and len({stem(points.group[0].name) for points in sets}) == 1


def _grouped(items: Iterable[tuple[Hashable, Item]]) -> dict[Hashable, list[Item]]:
    found = defaultdict(list)
    for key, item in items:
        found[key].append(item)
    return dict(found)


def _kinships(variable: Variable, count: int) -> list[Hashable]:
    """What weights may have in common with their `count` points, the closest tie first."""
    name, parent = variable.name, variable.parent
    numbers = tuple(filter(str.isdigit, words(name)))
    ties = [
        (tuple(word for word in words(name) if word not in _WEIGHT_WORDS), count),  # X and wX
        (stem(name), count),  # a_pts and a_wts
        stem(name) or variable,  # the same, though a length is wrong
        (parent, numbers, count),
        (parent, count),
        (numbers, count),
        count,
    ]
    return list(enumerate(ties))


def _are_compiled_together(first: Variable, second: Variable) -> bool:
    """Whether one of them is there whenever the other is, unlike an #ifdef and its #else."""
    return first.conditions <= second.conditions or second.conditions <= first.conditions


class _Relatives:
    """The point sets, by each of the ways in which weights may be akin to them."""

    def __init__(self, sets: Sequence[Points]) -> None:
        self._points = [each.group[0] for each in sets]
        self._stems = [set(stem(each.name)) for each in self._points]
        self._by_tie = _grouped(
            (tie, k) for k, each in enumerate(sets) for tie in _kinships(each.group[0], each.size)
        )

    def nearest(self, weights: Variable) -> list[int]:
        """The sets that these weights belong to best. Of several, those that share most words."""
        own = set(stem(weights.name))
        for tie in _kinships(weights, weights.length):
            if len(akin := self._by_tie.get(tie, [])) > MAX_RIVALS:
                return akin
            if akin := [k for k in akin if _are_compiled_together(self._points[k], weights)]:
                most = max(len(own & self._stems[k]) for k in akin)
                return [k for k in akin if len(own & self._stems[k]) == most]
        return []


class _Rivals:
    """The tables that could be the weights of a set that has been given none."""

    def __init__(self, unplaced: list[Variable], placed: list[Variable], stems: set[Words]) -> None:
        free = [each for each in unplaced if not stem(each.name) or stem(each.name) not in stems]
        self._by_stem = _grouped((stem(each.name), each) for each in unplaced)
        self._by_length = _grouped((each.length, each) for each in free)
        self._named = [each for each in free if is_named_weights(each)]
        self._placed = _grouped(((stem(each.name), each.length), each) for each in placed)

    def of(self, points: Points) -> Variable | None:
        return next(self._candidates(stem(points.group[0].name), points.size), None)

    def _candidates(self, key: Words, count: int) -> Iterator[Variable]:
        yield from self._by_stem.get(key, ())
        yield from self._by_length.get(count, ())
        yield from self._named
        for start in range(len(key) + 1):  # `weights` may serve both `points` and `points_turned`
            for end in range(start, len(key) + 1):
                yield from self._placed.get((key[start:end], count), ())


def _doubt(points: Points, rival: Variable) -> str:
    alone = names_of(points.group)
    start, without = f"{rival} may be the weights of {alone}", f"--variable {alone}"
    if points.has_weights:
        return f"{start}, which has a column of them too. {without} takes that column"
    if rival.load is None or rival.is_undecodable:
        cause = f": {rival.fault}" if rival.fault else ""
        return f"{start}, and cannot be read{cause}. {without} takes the points without weights"
    if rival.length != points.size:
        return f"{start}, which has {points.size} points. {without} takes them without weights"
    why = f"it is {rival.hidden}" if rival.hidden else "the file does not plainly say so"
    if not _are_compiled_together(points.group[0], rival):
        why = "the two stand under different conditions of the preprocessor"
    return f"{start}, but {why}. Pass {without},{rival.name} if so, and {without} if not"
