"""What needs another package: the library's pictures on matplotlib's axes."""

from __future__ import annotations

import importlib
import textwrap
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_STYLES: dict[str, dict[str, Any]] = {
    "Dashed": {"linestyle": "--"},
    "Points": {"linestyle": "", "marker": "o", "markersize": 4},
    "Marked": {"marker": "o", "markersize": 4},
    "Guide": {"linestyle": "--", "color": "black", "linewidth": 1},
    "Ridge": {"color": "C0", "linewidth": 0.8},
}

# The mean width of a character in an equation, as a share of the font's size.
_CHARACTER_WIDTH = 0.55


def optional_module(name: str) -> Any:
    """Import a module that kdv does not depend on."""
    try:
        return importlib.import_module(name)
    except ModuleNotFoundError as error:
        package = name.partition(".")[0]
        raise ModuleNotFoundError(f"this needs {package}; pip install {package}") from error


def draw(drawing: dict[str, Any], given: Axes | None) -> Axes:
    """Draw a picture of the compiled module on the `given` axes, or on new ones."""
    ax: Axes = given or optional_module("matplotlib.pyplot").subplots(layout="constrained")[1]
    if drawing["heat_map"]:
        label, x, y, values = drawing["heat_map"]
        image = ax.imshow(values, origin="lower", extent=(*x, *y), aspect="auto")
        ax.figure.colorbar(image, ax=ax, label=label)
    curves = [(style, label, xy.T) for style, label, xy in drawing["curves"]]
    for order, (style, label, (x, y)) in enumerate(curves):
        if style == "Ridge":  # It hides those that were drawn before it.
            floor = min(points[1].min() for *_, points in curves)
            ax.fill_between(x, floor, y, color=ax.get_facecolor(), zorder=2 + order / len(curves))
        ax.plot(x, y, label=label, zorder=2 + order / len(curves), **_STYLES.get(style, {}))
    for axis in "xy":
        label, is_logarithmic, limits = drawing[axis]
        ax.set(**{f"{axis}label": label, f"{axis}scale": "log" if is_logarithmic else "linear"})
        if limits:
            ax.set(**{f"{axis}lim": limits})
    _set_title(ax, drawing["title"])
    if any(label for _, label, _ in curves):
        ax.legend()
    return ax


def _set_title(ax: Axes, text: str) -> None:
    """Wrap a title to its axes. matplotlib would wrap it to the figure, over any neighbours."""
    title = ax.set_title(text, fontsize="medium")
    points = 72 * ax.bbox.width / ax.figure.dpi
    characters = points / (_CHARACTER_WIDTH * title.get_fontproperties().get_size_in_points())
    title.set_text(textwrap.fill(text, max(1, int(characters)), break_long_words=False))
