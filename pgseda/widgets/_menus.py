"""Menus, and a pair of them that picks instances by their size."""

from collections.abc import Iterable, Mapping

import ipywidgets as ui

ALL = "all"


def menu(name: str, options: Iterable[object], width: int = 130) -> ui.Dropdown:
    """A menu that starts on its first option."""
    return ui.Dropdown(
        options=list(options),
        description=name,
        style={"description_width": "initial"},
        layout={"width": f"{width}px", "margin": "2px 14px 2px 2px"},
    )


class Sizes:
    """A menu of job counts and one of machine counts, for instances with these `sizes`.

    A count may be None, and the instance is then chosen only by "all".
    """

    def __init__(self, sizes: Mapping[str, tuple[int | None, int | None]]) -> None:
        self._sizes = sizes
        jobs, machines = ({n for n in counts if n} for counts in zip(*sizes.values(), strict=True))
        self.menus = (
            menu("jobs", [ALL, *sorted(jobs)], 110),
            menu("machines", [ALL, *sorted(machines)], 140),
        )

    def chosen(self) -> list[str]:
        """The instances that fit both menus."""
        jobs, machines = (control.value for control in self.menus)
        return [
            name
            for name, (n, m) in self._sizes.items()
            if jobs in (ALL, n) and machines in (ALL, m)
        ]
