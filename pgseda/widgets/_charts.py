"""Charts with axes, as scenes: matplotlib's own take too long to follow a slider."""

from matplotlib.ticker import MaxNLocator

from pgseda.flowshop import FlowShop
from pgseda.plots._parts import SMALLEST_TEXT, Grid, every
from pgseda.plots._scene import LETTER, Box, Line, Shape, Text
from pgseda.plots._style import INK, MUTED, PAPER, ink_on, job_colour, number, shorten
from pgseda.plots.gantt import bars


def ticks(low: float, high: float, most: int) -> list[float]:
    """Round values from `low` to `high`."""
    values = MaxNLocator(most, steps=[1, 2, 5, 10]).tick_values(low, high)
    return [float(value) for value in values if low <= value <= high]


def x_axis(
    left: float, right: float, y: float, marks: dict[float, float], name: str
) -> list[Shape]:
    """An axis with a tick for each value in `marks`, at its x; it needs 36 pixels below `y`."""
    shapes: list[Shape] = [Line([(left, y), (right, y)], MUTED)]
    for value, x in marks.items():
        label = f"{value:,.0f}" if value % 1 == 0 else number(value)
        shapes += [Line([(x, y), (x, y + 4)], MUTED), Text(x, y + 13, label, 10, MUTED)]
    return [*shapes, Text((left + right) / 2, y + 28, name, 12, MUTED)]


def schedule(
    area: Box, shop: FlowShop, order: list[int], horizon: float, critical_path: bool
) -> list[Shape]:
    """A Gantt chart with its labels inside `area`, on a time axis that ends at `horizon`."""
    left = area.x + (104 if shop.machine_names else 40)
    width = area.x + area.width - left
    rows = Grid(left, area.y, width, (area.height - 40) / shop.machines, shop.machines, 1)
    marks = {time: left + width * time / horizon for time in ticks(0, horizon, int(width / 70))}
    shapes = x_axis(left, rows.right, rows.bottom + 3, marks, "time")
    shapes.append(Text(area.x + 6, (rows.y + rows.bottom) / 2, "machine", 12, MUTED, upright=True))
    for machine in every(shop.machines, rows.down, 12):
        name = shorten(shop.machine_names[machine], 12) if shop.machine_names else str(machine)
        shapes.append(Text(left - 6, rows.centre(machine, 0)[1], name, 11, MUTED, "right"))

    outlines: list[Shape] = []
    for bar in bars(shop, order, critical_path):
        x, length = left + width * bar.start / horizon, width * (bar.end - bar.start) / horizon
        y = rows.centre(bar.machine, 0)[1]
        place = (x, y - bar.height * rows.down / 2, length, bar.height * rows.down)
        shapes.append(
            Box(*place, job_colour(bar.job), PAPER if shop.jobs <= 30 else None, 0.7, tag="bar")
        )
        size = min(0.9 * bar.height * rows.down, (length - 1) / (LETTER * len(str(bar.job))))
        if size >= SMALLEST_TEXT:
            size = min(size, 13 if shop.jobs <= 10 else 10)
            shapes.append(Text(x + length / 2, y, str(bar.job), size, ink_on(job_colour(bar.job))))
        if bar.critical:
            outlines.append(Box(*place, None, INK, 2.2, tag="critical"))
    x = left + width * bar.end / horizon
    outlines.append(Line([(x, rows.y - 4), (x, rows.bottom + 3)], INK, 1.2))
    outlines.append(Text(x, rows.y - 12, number(bar.end), 12, bold=True, tag="makespan"))
    return shapes + outlines
