"""One map: the ground, a field, the veil over its doubtful values, and lines."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

import numpy as np
from matplotlib.collections import LineCollection
from matplotlib.colors import ListedColormap

from . import coast, doubts, labels
from .background import Background
from .field_file import LAND, OFF_GRID, FieldFile
from .launch import Refusal
from .scales import ANGULAR, SIGNED, Scale, usual_range
from .stored_file import attribute
from .style import Style
from .view import View

LAND_COLOUR = "0.6"
LINE_COLOURS = {"ridges": "#f00000", "eddies": "#e000c0"}
SHADING = ListedColormap([(0, 0, 0, opacity) for opacity in np.linspace(0, 1, 64) ** 3])


def add_image(axes: Any, view: View, layer: float, **look: Any) -> Any:
    placement = {"extent": view.extent, "origin": "lower", "aspect": view.aspect}
    blank = np.ma.masked_all((1, 1))
    return axes.imshow(blank, interpolation="nearest", zorder=layer, **placement, **look)


class Ground:
    """Real land and shores, which all panels share. Without them, the data's own land is drawn."""

    def __init__(self, view: View, style: Style) -> None:
        self.view, self.land, self.shore = view, None, None
        edges = coast.load(style.coastline, view.pixel_km) if view.geographic else None
        if edges is None:
            return
        seen = view.places[1]
        lon = replace(view.x, count=view.across.count)
        lat = replace(view.y, count=view.up.count)
        if seen.shape[1] > 1:  # a projection, which may enlarge a part of its box
            lon = replace(lon, count=4 * lon.count)
            lat = replace(lat, low=np.nanmin(seen) - 0.01, high=np.nanmax(seen) + 0.01)
        self.land = view.gather(coast.land(edges, lon, lat), False, view.cells(lon, lat))
        ends = view.points(coast.within(edges, lon, lat.low, lat.high))
        self.shore = np.pad(ends, ((0, 0), (0, 1), (0, 0)), constant_values=np.nan).reshape(-1, 2)

    def draw(self, axes: Any) -> Any:
        """Land lies beneath the values, so that it hides none of a coarse model's."""
        image = add_image(axes, self.view, 0.5, cmap=ListedColormap([LAND_COLOUR]), vmin=0, vmax=1)
        if self.land is not None and self.shore is not None:
            image.set_data(np.ma.masked_equal(self.land.astype("f4"), 0))
            axes.plot(*self.shore.T, color="0.1", lw=0.4, zorder=2.5, scalex=False, scaley=False)
        self.view.decorate(axes)
        return image


class Panel:
    def __init__(
        self, axes: Any, fields: FieldFile, name: str, scale: Scale, ground: Ground, style: Style
    ) -> None:
        self.axes, self.fields, self.name, self.style = axes, fields, name, style
        self.ground, self.view, self.scale = ground, ground.view, scale
        low, high = style.limits or (scale.low, scale.high)
        colours = style.colormap or scale.colormap
        if style.background:
            if name in ANGULAR + SIGNED:
                raise Refusal(f"{name} cannot be drawn as shading on a background")
            colours = SHADING.reversed() if scale.ridge_sign < 0 else SHADING
        self.image = add_image(axes, self.view, 1, cmap=colours, vmin=low, vmax=high)
        self.veil = add_image(axes, self.view, 2)
        self.lines = {}
        for kind, colour in LINE_COLOURS.items():
            self.lines[kind] = LineCollection([], colors=colour, linewidths=1.5, zorder=5)
            self.lines[kind].set_path_effects(labels.halo(2.6))
            axes.add_collection(self.lines[kind], autolim=False)
        self.land = ground.draw(axes)
        self.beneath: Any = None
        self.has_blanks = False
        self.doubtful = np.zeros(len(doubts.DOUBTS))  # shares of the values

    def add_bar(self, bar: Any) -> None:
        units = labels.units(attribute(self.fields.file[self.name], "units"))
        extend = "both" if self.style.limits else self.scale.extend
        ticks = range(-90, 91, 45) if extend == "neither" else None
        self.axes.figure.colorbar(self.image, cax=bar, extend=extend, label=units, ticks=ticks)

    def add_background(self, source: Background, moments: list[Any], bar: Any) -> None:
        seen = np.concatenate([source.at(moment)[0].compressed()[::7] for moment in moments])
        low, high = usual_range(seen)
        colours = self.style.colormap or "RdYlBu_r"
        self.beneath = add_image(self.axes, self.view, 0.2, cmap=colours, vmin=low, vmax=high)
        self.axes.figure.colorbar(self.beneath, cax=bar, extend="both")

    def show(self, window: int) -> None:
        fields, view = self.fields, self.view
        values = fields.values(self.name, window, self.style.hidden_bits)
        if self.style.flagged != "show":
            classes = doubts.classify(fields, self.name, window) * ~np.ma.getmaskarray(values)
            counts = np.bincount(classes.ravel(), minlength=1 + len(doubts.DOUBTS))
            self.doubtful = counts[1:] / max(values.count(), 1)
            if self.style.flagged == "hide":
                values = np.ma.masked_where(classes > 0, values)
            else:
                pixels = view.strongest(classes, 0, abs(self.scale.ridge_sign))
                self.veil.set_data(doubts.veil(pixels, view.dpi))
        self.image.set_data(view.image(values, self.scale.ridge_sign))
        land = self.ground.land
        if land is None:
            seeds = fields.flagged(window, LAND) & ~fields.flagged(window, OFF_GRID)
            land = view.gather(seeds, False)
            self.land.set_data(np.ma.masked_equal(land.astype("f4"), 0))
        self.has_blanks = bool((view.gather(np.ma.getmaskarray(values), False) & ~land).any())
