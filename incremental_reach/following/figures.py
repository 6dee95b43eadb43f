"""Which columns the counts have, and where their values come from."""

from collections.abc import Callable

from ..errors import InputError, shown
from ..views.tables import field_of
from .backend import Figure
from .options import FollowOptions


def figures_of(
    options: FollowOptions,
    sources: list[str],
    columns: list[list[str]],
    scale_of: Callable[[int, int], int | None],
) -> tuple[list[Figure], list[list[int]]]:
    """Return the figures, and for each source the places of the columns that they use."""
    places = {name: _place_of(name, sources, columns) for name in options.value_names()}
    values = [[at for of, at in places.values() if of == n] for n in range(len(sources))]
    cells = {name: (source, 2 + values[source].index(at)) for name, (source, at) in places.items()}
    figures = [Figure(name, "number", n, 0, name, 0) for n, name in enumerate(options.items, 1)]
    for name in options.sum:
        figures.append(Figure(field_of(name), "sum", *cells[name], name, scale_of(*places[name])))
    figures += [Figure(f"min_{name}", "min", *cells[name], name, 0) for name in options.min]
    figures += [Figure(f"max_{name}", "max", *cells[name], name, 0) for name in options.max]
    fields = ["vertex", "count", *(figure.field for figure in figures)]
    for figure in figures:
        if fields.count(figure.field) > 1:
            raise InputError(f"the counts would have two columns named {shown(figure.field)}")
        if options.exclude_self and figure.source == 0 and figure.kind != "sum":
            raise InputError(
                f"exclude_self cannot leave a vertex's own {figure.name} out of a {figure.kind}"
            )
    return figures, values


def _place_of(name: str, sources: list[str], columns: list[list[str]]) -> tuple[int, int]:
    """Return the source and the column that have a value."""
    places = [
        (source, at)
        for source, names in enumerate(columns)
        for at in range(2, len(names))
        if names[at] == name
    ]
    if len(places) > 1:
        owners = " and ".join(sources[source] for source, _ in places)
        raise InputError(f"the value {shown(name)} is in both {owners}: give one another name")
    if not places:
        known = [column for names in columns for column in names[2:]]
        raise InputError(f"no source has the value {shown(name)}: they have {shown(known)}")
    return places[0]
