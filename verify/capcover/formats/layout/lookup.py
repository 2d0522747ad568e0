"""From the option `variable` to the variables that it names, and back."""

from collections.abc import Sequence
from dataclasses import replace

from capcover.errors import InputError
from capcover.formats.decode.variables import Contents, Variable
from capcover.formats.layout.columns import ReadingOptions
from capcover.wording import listed, quoted

VariableGroup = Sequence[Variable]


def pool(contents: Contents, variable: str | None) -> tuple[list[Variable], bool]:
    """The variables to look at, and whether each was named. A struct stands for its fields.

    A hidden variable is among them only if it is named, and a dead one never is.
    """
    if variable is None:
        return [each for each in contents.variables if not (each.hidden or each.dead)], False
    variables, named = list[Variable](), True
    for name in _split(contents, variable):
        found, is_exact = _find(contents, name)
        variables += found
        named &= is_exact
    return variables, named


def narrowed(contents: Contents, options: ReadingOptions) -> ReadingOptions:
    """The options for the set that the file's name picked out, if it did."""
    if contents.chosen is None:
        return options
    chosen = set(pool(contents, contents.chosen)[0])
    if options.variable is not None and not chosen <= set(pool(contents, options.variable)[0]):
        raise InputError(
            f"{contents.name}:{contents.chosen}: --variable {quoted(str(options.variable))} "
            "names another set; drop it"
        )
    return replace(options, variable=contents.chosen)


def names_of(group: VariableGroup) -> str:
    return ",".join(each.name for each in group)


def group_name(contents: Contents, group: VariableGroup) -> str:
    """The value of --variable for this group: its struct, if that holds no other table."""
    parent = group[0].parent
    if len(group) > 1 and parent and parent not in contents.index.by_name:
        tables = (each for each in contents.index.inside.get(parent, ()) if each.is_table)
        if all(each in group for each in tables) and all(each.parent == parent for each in group):
            return parent
    return names_of(group)


def _split(contents: Contents, variable: str) -> list[str]:
    """The names between the commas. A variable's own name may have commas too."""
    names, parts = [], variable.split(",")
    while parts:
        joined = ((k, ",".join(parts[:k])) for k in range(min(len(parts), 8), 0, -1))
        whole = next((pair for pair in joined if pair[1] in contents.index.by_name), None)
        count, name = whole or (1, parts[0].strip())
        names.append(name)
        parts = parts[count:]
    return names


def _find(contents: Contents, name: str) -> tuple[Sequence[Variable], bool]:
    """The variable of this name, or else the fields of the struct, and whether it is the former."""
    index = contents.index
    if name and name in index.by_name:
        return index.by_name[name], True
    if name in index.inside:
        return index.inside[name], False
    if (full := _full_name(contents, name)) is not None:
        return _find(contents, full)
    for each in contents.variables:
        if each.dead and name == each.name:
            raise InputError(f"{contents.name}: {each} is not read, since it is {each.dead}")
    raise InputError(
        f"{contents.name}: there is no variable {quoted(name)}. "
        f"The file holds {contents.inventory()}"
    )


def _full_name(contents: Contents, name: str) -> str | None:
    """The one name that ends so. In Octave's text files, inf#2 is the second field `inf`."""
    known = [*contents.index.by_name, *contents.index.inside]
    if contents.form == "Octave text":
        field, _, count = name.partition("#")
        fields = (each for each in known if each.endswith("." + field))
        return {str(k): each for k, each in enumerate(fields, 1)}.get(count or "1")
    ending = "." + name.replace("::", ".").replace("/", ".").lstrip(".")
    found = list(dict.fromkeys(each for each in known if each and f".{each}".endswith(ending)))
    if len(found) > 1:
        raise InputError(
            f"{contents.name}: {quoted(name)} may mean {listed(found, 8, ' or ')}; name one in full"
        )
    return found[0] if found else None
