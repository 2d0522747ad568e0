"""The mutants of a module, derived from its syntax tree. mutate.py tries them.

The changes are these. Numeric constants are not changed.

    Drop a term          a + b → a or b;  a - b → a or a + b;  max(a, b) → a or b
    Drop a factor        a * b → a or b;  a / b and a ** b → a
    Flip a direction     lower ↔ upper, min ↔ max, floor ↔ ceil, all ↔ any;  abs(x) → x
    Flip a comparison    < → <= or >;  == → !=
    Fix a condition      always or never take an `if`;  a comparison → True or False
    Remove a hypothesis  skip a call, a `yield` or a `raise`;  drop an operand of `and` or `or`
    Drop an option       do not pass on `sharp=sharp` or `**options`
    Change a verdict     a status → "proved";  REJECTED ↔ accepted, ≤ ↔ ≥;  an exit status → 0

An operator takes a node and its parent, and yields what may stand in the node's place.
"""

import ast
import copy
import re
from collections import Counter
from collections.abc import Callable, Iterator
from functools import partial
from typing import NamedTuple

_PAIRS = """
    lower upper  low high  lows highs  lo hi  min max  minimum maximum  floor ceil  all any
    down up  least most  FLOOR CEILING  LOW HIGH
""".split()  # noqa: SIM905
OPPOSITE = {word: _PAIRS[i ^ 1] for i, word in enumerate(_PAIRS)}
ALWAYS_THERE = """
    lower upper min max minimum maximum floor ceil all any abs_lower abs_upper
    ROUND_FLOOR ROUND_CEILING theta_lo theta_hi phi_lo phi_hi
""".split()  # noqa: SIM905
"""Any other name is put in only if the module uses it somewhere."""
SAFEGUARDS = {"abs", "within", "round_out", "round_down", "round_up", "root"}
COMPARISONS: dict[type, tuple[type, ...]] = {
    ast.Lt: (ast.LtE, ast.Gt),
    ast.LtE: (ast.Lt, ast.GtE),
    ast.Gt: (ast.GtE, ast.Lt),
    ast.GtE: (ast.Gt, ast.LtE),
    ast.Eq: (ast.NotEq,),
    ast.NotEq: (ast.Eq,),
}
STATUSES = {"proved": "not_proved"} | dict.fromkeys(
    ["not_proved", "conditional", "false", "undecided", "assumed", "not_checked"], "proved"
)
VERDICT_WORDS = {
    "not proved": "proved",
    "NOT PROVED": "proved",
    "CONDITIONAL": "proved",
    "INVALID": "proved",
    "REJECTED": "accepted",
    "accepted": "REJECTED",
    "not replayed": "replayed",
    "no replay": "replayed",
    "≤": "≥",
    "≥": "≤",
}
VERDICT_FIELDS = ("verdict", "design_in_rectangles")
TRUE, FALSE, ZERO = ast.Constant(True), ast.Constant(False), ast.Constant(0)


def _with(node: ast.AST, **fields: object) -> ast.AST:
    node = copy.copy(node)
    vars(node).update(fields)
    return node


def _without_each(items: list) -> Iterator[list]:
    return (items[:i] + items[i + 1 :] for i in range(len(items)))


def drop_term(node: ast.AST, _: ast.AST) -> Iterator[ast.AST]:
    match node:
        case ast.BinOp(left, ast.Add(), right):
            yield from (left, right)
        case ast.BinOp(left, ast.Sub(), right):
            yield from (left, _with(node, op=ast.Add()))
        case ast.AugAssign(op=ast.Add() | ast.Sub()):
            yield ast.Pass()
        case ast.Call(ast.Name("min" | "max"), [_, _, *_] as arguments):
            yield from (each for each in arguments if not isinstance(each, ast.Starred))
        case ast.Call(ast.Attribute(value, "min" | "max" | "union"), [other]):
            yield from (value, other)


def drop_factor(node: ast.AST, _: ast.AST) -> Iterator[ast.AST]:
    match node:
        case ast.BinOp(left, ast.Mult(), right):
            yield from (left, right)
        case ast.BinOp(left, ast.Div() | ast.Pow()):
            yield left


def flip_direction(known: set[str], node: ast.AST, _: ast.AST) -> Iterator[ast.AST]:
    def opposites(name: str) -> set[str]:
        flipped = "_".join(OPPOSITE.get(part, part) for part in name.split("_"))
        return ({flipped} - {name}) & known

    match node:
        case ast.Name(name, ast.Load()):
            yield from (_with(node, id=new) for new in opposites(name))
        case ast.Attribute(attr=name):
            yield from (_with(node, attr=new) for new in opposites(name))
        case ast.Constant(str(name)):
            yield from map(ast.Constant, opposites(name))
        case ast.Call(ast.Name(name) | ast.Attribute(attr=name), [value]) if name in SAFEGUARDS:
            yield value


def flip_comparison(node: ast.AST, _: ast.AST) -> Iterator[ast.AST]:
    if isinstance(node, ast.Compare):
        for i, old in enumerate(node.ops):
            for new in COMPARISONS.get(type(old), ()):
                yield _with(node, ops=[*node.ops[:i], new(), *node.ops[i + 1 :]])


def fix_condition(node: ast.AST, parent: ast.AST) -> Iterator[ast.AST]:
    match node:
        case ast.If(orelse=otherwise):
            yield otherwise[0] if len(otherwise) == 1 else _with(node, test=FALSE)
            yield _with(node, test=TRUE)
        case ast.IfExp(_, body, otherwise):
            yield from (body, otherwise)
        case ast.Compare() | ast.UnaryOp(ast.Not()):
            if not isinstance(parent, ast.If | ast.IfExp | ast.BoolOp | ast.UnaryOp):
                yield from (TRUE, FALSE)  # within those, the parent's mutants do the same
        case ast.Return(ast.Constant(bool(value))):
            yield ast.Return(ast.Constant(not value))


def remove_hypothesis(node: ast.AST, parent: ast.AST) -> Iterator[ast.AST]:
    match node:
        case ast.Tuple([ast.Constant(str()), _, *_] as names, ast.Load()):
            yield from (_with(node, elts=rest) for rest in _without_each(names))
        case ast.BoolOp(values=values):
            for rest in _without_each(values):
                yield _with(node, values=rest) if rest[1:] else rest[0]
        case ast.Compare(left, [first, second], [middle, right]):
            yield ast.Compare(left, [first], [middle])
            yield ast.Compare(middle, [second], [right])
        case ast.Expr(ast.Call() | ast.Yield() | ast.YieldFrom()) | ast.Raise():
            alone = isinstance(parent, ast.If) and parent.body == [node]  # as with `if False`
            if not alone and "progress(" not in ast.unparse(node):
                yield ast.Pass()


def drop_option(node: ast.AST, _: ast.AST) -> Iterator[ast.AST]:
    """Do not pass on `name=name` or `**options`."""
    if isinstance(node, ast.Call):
        for each, rest in zip(node.keywords, _without_each(node.keywords), strict=True):
            name = ast.unparse(each.value)
            if name.isidentifier() and each.arg in (name, None) and name != "progress":
                yield _with(node, keywords=rest)


def change_verdict(node: ast.AST, _: ast.AST) -> Iterator[ast.AST]:
    match node:
        case ast.Constant(str(text)) if text in STATUSES:
            yield ast.Constant(STATUSES[text])
        case ast.Constant(str(text)):
            for old, new in VERDICT_WORDS.items():
                if old in text:
                    yield ast.Constant(text.replace(old, new))
        case ast.Attribute(_, key, ast.Load()) | ast.Subscript(_, ast.Constant(key), ast.Load()):
            if key in VERDICT_FIELDS:
                yield ast.Constant("proved")
        case ast.Call(ast.Name("SystemExit") | ast.Attribute(attr="exit"), [_]):
            yield _with(node, args=[ZERO])
        case ast.Return(ast.Constant(1 | 2 as status)) if type(status) is int:
            yield ast.Return(ZERO)
        case ast.Assign([ast.Tuple([_, ast.Name("status")])], ast.Tuple([message, _])):
            yield _with(node, value=ast.Tuple([message, ZERO], ast.Load()))


class Mutant(NamedTuple):
    name: str
    """The function and the change. It has no line number, so that it outlasts other edits."""
    line: int
    statement: range
    """Lines of the original, of which one runs whenever the changed code does."""
    source: str


class _Place(NamedTuple):
    node: ast.AST
    parent: ast.AST
    around: ast.AST
    """The smallest thing around the node that is worth printing."""
    statement: ast.stmt
    put: Callable[[ast.AST], None]


def _units(holder: ast.Module | ast.ClassDef, prefix: str = "") -> Iterator[tuple[str, ast.stmt]]:
    for node in holder.body:
        match node:
            case ast.FunctionDef(name):
                yield prefix + name, node
            case ast.ClassDef(name):
                yield from _units(node, f"{prefix}{name}.")
            case ast.Assign(value=ast.Subscript()) | ast.If(ast.Name("TYPE_CHECKING")):
                pass  # types
            case _:
                yield prefix.rstrip(".") or "module", node


def _places(node: ast.AST, context: ast.AST, statement: ast.stmt) -> Iterator[_Place]:
    if isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant):
        return  # a docstring
    for field, value in ast.iter_fields(node):
        if field in ("annotation", "returns", "decorator_list", "defaults", "kw_defaults"):
            continue
        holder = value if isinstance(value, list) else vars(node)
        for key in range(len(value)) if isinstance(value, list) else [field]:
            if isinstance(child := holder[key], ast.AST):
                bare = ast.Name | ast.Attribute | ast.Constant | ast.arguments | ast.keyword
                small = isinstance(child, bare) and isinstance(context, ast.expr)
                around = context if small else child
                own = child if isinstance(child, ast.stmt) else statement
                yield _Place(child, node, around, own, partial(holder.__setitem__, key))
                yield from _places(child, around, own)


def _texts(before: str, after: str) -> str:
    """Both on one line. A long text keeps its start, and the part where the two differ."""
    before, after = (" ".join(text.partition("\n")[0].split()) for text in (before, after))
    same = next((i for i, letter in enumerate(before) if after[i : i + 1] != letter), 0)

    def short(text: str) -> str:
        if len(text) <= 90:
            return text
        if 50 <= same < len(text) - 37:
            return f"{text[:30]} … {text[same - 20 : same + 37]} …"
        return f"{text[:50]} … {text[-37:]}"

    return f"{short(before)} → {short(after)}"


def mutants(source: str) -> Iterator[Mutant]:
    tree = ast.parse(source)
    known = {*re.findall(r"\w+", source), *ALWAYS_THERE}
    operators = (drop_term, drop_factor, partial(flip_direction, known), flip_comparison)
    operators += (fix_condition, remove_hypothesis, drop_option, change_verdict)
    names: Counter[str] = Counter()
    sources = {ast.unparse(tree)}
    for function, unit in _units(tree):
        for node, parent, around, statement, put in list(_places(unit, unit, unit)):
            for new in [new for operator in operators for new in operator(node, parent)]:
                before = ast.unparse(around)
                put(new)
                after, text = ast.unparse(new if around is node else around), ast.unparse(tree)
                put(node)
                if text not in sources:
                    sources.add(text)
                    name = f"{function}: {_texts(before, after)}"
                    names[name] += 1
                    name += f" #{names[name]}" if names[name] > 1 else ""
                    lines = range(statement.lineno, node.end_lineno + 1)
                    yield Mutant(name, node.lineno, lines, text)
