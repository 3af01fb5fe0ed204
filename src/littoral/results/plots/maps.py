"""Maps of a basin or a stored flow."""

import io
import warnings
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
import xarray as xr
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.colors import Colormap, LinearSegmentedColormap, ListedColormap, Normalize
from matplotlib.figure import Figure
from matplotlib.patches import Patch
from PIL import Image

from littoral.core.arrays import Array
from littoral.results.own_units import OwnUnits
from littoral.results.plots import canvas
from littoral.results.plots.colour_scale import colour_scale
from littoral.results.plots.ground import Ground, Window
from littoral.results.stocks import STANDING

VELOCITIES = ("velocity_east", "velocity_north")
CHANGE_COLOURS = "RdBu_r"  # white where nothing changes

_DEPTH_COLOURS = LinearSegmentedColormap.from_list("depth", ["#d5f0f2", "#6cb8d8", "#2166ac", "#08204d"])
_CUT_OFF = "#d7191c"
_MARGINS = (0.68, 0.5, 0.95, 0.42)  # inches: west, south, east and north
_WIDTHS, _TALLEST = (4.8, 8.2), 5.6  # inches: of a usual and a wide figure, and of the map in it
_ARROWS = 26  # along the longer side
_CLEAR = 255  # the last place in a palette
_PLACES_IN_PALETTE = ListedColormap([((it + 0.1) / 255, 0, 0) for it in range(_CLEAR)])


class Layers(NamedTuple):
    """Any one of the frames goes between the others. All have the size of the whole figure."""

    below: Image.Image
    frames: list[Image.Image]
    above: Image.Image

    def pngs(self) -> list[bytes]:
        """From the lowest up."""
        return [_encoded(it, "png", compress_level=1) for it in (self.below, *self.frames, self.above)]


def is_map(variable: xr.DataArray) -> bool:
    places = set(variable.dims) - {"time", "layer"}
    return places in ({"y", "x"}, {"segment"}, {"column"})


def draw_cells(results: xr.Dataset, axes: Any, values: Array) -> Any:
    """Values on `[y, x]` or on the columns, with the coast and the leases, in any axes. Returns what to colour."""
    ground = Ground(results)
    ground.is_sea &= np.isfinite(values)
    image = ground.fill(axes, values)
    ground.outline(axes)
    ground.mark(axes, ground.bounds, with_names=False)
    ground.frame(axes, ground.bounds)
    return image


class Sheet:
    """One figure that shows any of several frames on one colour scale. A large one is wide if the map is."""

    def __init__(
        self,
        ground: Ground,
        frames: Sequence[Array],
        title: str,
        unit: str,
        *,
        colours: str | Colormap = canvas.COLOUR_MAP,
        window: Window | None = None,
        is_large: bool = False,
        subject: Array | None = None,
    ) -> None:
        """`subject` marks the cells that the map is about, which its scale must not leave out."""
        self.ground, self.window, self._frames = ground, window or ground.bounds, np.array(frames, float)
        self.is_wide = is_large and bool(ground.shape_of(self.window) < 1.15)
        self.figure, self.axes, bar = _laid_out(title, ground.shape_of(self.window), self.is_wide, is_large)
        is_signed = colours in (canvas.SIGNED_COLOUR_MAP, CHANGE_COLOURS)
        is_shown = ground.within(self.window)
        subject = None if subject is None else subject[is_shown]
        self.scale = scale = colour_scale(self._frames[:, is_shown], is_signed=is_signed, subject=subject)
        self._image = ground.fill(self.axes, self._frames[-1], cmap=colours, norm=Normalize(scale.low, scale.high))
        beyond = f"; all values: {scale.least:.3g} to {scale.greatest:.3g}" * (scale.arrows != "neither")
        self.figure.colorbar(self._image, cax=bar, label=unit + beyond, extend=scale.arrows)
        self._above = [*ground.outline(self.axes), *ground.mark(self.axes, self.window, with_names=is_large)]
        self._above += [it for it in self.axes.spines.values() if it.get_visible()]
        self._arrows: tuple[Any, Array] | None = None
        ground.frame(self.axes, self.window)

    def add_arrows(self, currents: Array) -> None:
        """`currents` are east + i north for each frame, and NaN where it is dry."""
        ground, (west, south, east, north) = self.ground, self.window
        shape = ground.shape_of(self.window)
        across, along = _ARROWS / max(shape, 1), _ARROWS * min(shape, 1)
        places = (ground.x - west) / (east - west) * across + 1j * (ground.y - south) / (north - south) * along
        cells = np.flatnonzero(ground.within(self.window) & np.isfinite(currents).any(axis=0))
        boxes = np.floor(places.flat[cells].real) + 1j * np.floor(places.flat[cells].imag)
        order = np.argsort(np.abs(places.flat[cells] - boxes - (0.5 + 0.5j)))
        cells = cells[order][np.unique(boxes[order], return_index=True)[1]]
        shown = currents.reshape(len(currents), -1)[:, cells]
        if not len(cells) or not (fast := float(f"{np.nanquantile(np.abs(shown), 0.95):.1g}")) > 1e-6:
            return
        inches = self.axes.get_position().width * self.figure.get_figwidth() / across
        look = {
            "color": "white",
            "edgecolor": "black",
            "linewidth": 0.3,
            "pivot": "middle",
            "zorder": 2,
            "minlength": 0,
        }
        sizes = {"units": "inches", "scale_units": "inches", "scale": fast / (1.2 * inches), "width": 0.016}
        arrows = self.axes.quiver(
            ground.x.flat[cells], ground.y.flat[cells], shown[-1].real, shown[-1].imag, **look, **sizes
        )
        key = {"coordinates": "inches", "labelpos": "W", "color": "black", "fontproperties": {"size": 8}}
        self.axes.quiverkey(arrows, self.figure.get_figwidth() - 0.1 - 1.2 * inches, 0.13, fast, f"{fast:g} m/s", **key)
        self._arrows = arrows, shown

    def add_legend(self, more: Sequence[Any] = ()) -> None:
        """Below a large map."""
        named = {
            it.get_label(): it for it in (*self._above, *more) if not it.get_label().startswith("_") and it.get_label()
        }
        if named:
            place: Any = {
                "loc": "lower left",
                "borderaxespad": 0.1,
                "columnspacing": 0.9,
                "handletextpad": 0.4,
                "handlelength": 1.2,
            }
            self.figure.legend(handles=list(named.values()), ncols=len(named), fontsize=7.5, **place)

    def pixels(self) -> Image.Image:
        """Of the last frame."""
        return _drawn(self._surface()).convert("RGB")

    def webp(self) -> bytes:
        return _encoded(self.pixels(), "webp", quality=90, method=0)

    def _surface(self) -> Any:
        self.figure.set_dpi(canvas.DOTS_PER_INCH)
        return FigureCanvasAgg(self.figure)

    def layers(self) -> Layers:
        """The axes, the labels and the outlines are drawn once, and only the cells for each frame."""
        surface, arrows = self._surface(), [*(self._arrows[:1] if self._arrows else ())]
        for artist in (self._image, *arrows, *self._above):
            artist.set_visible(False)
        below = _drawn(surface).convert("RGB")
        for artist in (self._image, *arrows, *self._above):
            artist.set_visible(True)
        above = _drawn(surface, sorted(self._above, key=lambda it: it.get_zorder()))
        colours, frames = self._image.get_cmap(), []
        palette = colours((np.arange(_CLEAR) + 0.5) / _CLEAR, bytes=True)[:, :3].tobytes()
        with self._image.callbacks.blocked():  # or the colour bar would be made again
            self._image.set_cmap(_PLACES_IN_PALETTE)
        for index, values in enumerate(self._frames):
            self.ground.refill(self._image, values)
            frames.append(_with_palette(_drawn(surface, [self._image]), palette))
            if self._arrows:
                self._arrows[0].set_UVC(self._arrows[1][index].real, self._arrows[1][index].imag)
                frames[-1] = Image.alpha_composite(frames[-1].convert("RGBA"), _drawn(surface, arrows))
        with self._image.callbacks.blocked():
            self._image.set_cmap(colours)
        return Layers(below, frames, above)

    def png(self, software: str) -> bytes:
        file = io.BytesIO()
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Glyph")  # a name in a script that the font lacks
            self.figure.savefig(file, format="png", dpi=1.5 * canvas.DOTS_PER_INCH, metadata={"Software": software})
        return file.getvalue()


def _drawn(surface: Any, artists: Sequence[Any] | None = None) -> Image.Image:
    """The whole figure, or only these on a clear ground."""
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph")
        if artists is None:
            surface.draw()
        else:
            surface.get_renderer().clear()
        for artist in artists or ():
            surface.figure.draw_artist(artist)
    return Image.fromarray(np.array(surface.buffer_rgba()))


def _with_palette(places: Image.Image, palette: bytes) -> Image.Image:
    """A byte for each pixel is several times quicker to compress than colours are."""
    image = Image.new("L", places.size, _CLEAR)
    image.paste(places.getchannel("R"), mask=places.getchannel("A").convert("1", dither=Image.Dither.NONE))
    image.putpalette(palette + bytes(3))
    image.info["transparency"] = _CLEAR
    return image


def _encoded(image: Image.Image, kind: str, **settings: Any) -> bytes:
    image.save(file := io.BytesIO(), kind, **settings)
    return file.getvalue()


def _laid_out(title: str, shape: float, is_wide: bool, is_large: bool) -> tuple[Figure, Any, Any]:
    """The figure, and the axes of the map and of its colour bar."""
    west, south, east, north = _MARGINS
    south += 0.22 * is_large  # for the legend
    whole = _WIDTHS[is_wide]
    height = min((whole - west - east) * shape, _TALLEST if is_large else 0.8 * _TALLEST)
    width, total = height / shape, max(height, 1.6) + south + north
    figure, left = canvas.titled(title, total), 0.5 * (whole - east + west - width)
    figure.set_figwidth(whole)
    boxes = ((left, south, width, height), (left + width + 0.1, south, 0.12, total - south - north))
    axes, bar = (figure.add_axes(tuple(np.divide(it, (whole, total, whole, total)))) for it in boxes)
    return figure, axes, bar


def variable_map(
    results: xr.Dataset,
    name: str,
    times: Sequence[int],
    title: str = "",
    ground: Ground | None = None,
    *,
    hides_dry: bool = False,
) -> Sheet:
    """Of the top layer. A crop is shown only where it is, and the current with its arrows."""
    ground, variable = ground or Ground(results), results[name]
    frames = np.array([ground.by_layer(variable.isel(time=it, missing_dims="ignore"))[0] for it in times], float)
    window, has_layers = None, ground.layers > 1 and bool({"layer", "segment"} & set(variable.dims))
    covers = [str(it) for it in results if str(it).endswith("_covered_share")]
    if own := [it for it in covers if name.startswith(it.removesuffix("covered_share")) and it != name]:
        is_covered = results[cover := max(own, key=len)].values > 0
        if hides_dry and (stock := cover.removesuffix("_covered_share") + STANDING) in results:
            frames[results[stock].values[times] == 0] = np.nan
        frames, window = np.where(is_covered, frames, np.nan), close_up(ground, is_covered)
    elif hides_dry and "time" in variable.dims and name != "water_depth":
        frames = np.where([ground.is_wet(it) for it in times], frames, np.nan)
    if shown := OwnUnits(results.attrs).of_variable(name):
        frames, variable = shown(frames), variable.assign_attrs(units=shown.unit)
    colours = canvas.SIGNED_COLOUR_MAP if name in VELOCITIES else canvas.COLOUR_MAP
    title = (title or canvas.meaning_of(variable)) + ", top layer" * has_layers
    sheet = Sheet(ground, list(frames), title, canvas.unit_of(variable), colours=colours, window=window)
    if name in ("current_speed", "water_level") and all(it in results for it in VELOCITIES):
        sheet.add_arrows(np.array([currents(results, ground, it)[0] for it in times]))
    return sheet


def currents(results: xr.Dataset, ground: Ground, time: int) -> Array:
    """East + i north by layer, with NaN where it is dry."""
    east, north = (ground.by_layer(results[it].isel(time=time)) for it in VELOCITIES)
    return np.where(ground.is_wet(time), east + 1j * north, np.nan)


def close_up(ground: Ground, is_chosen: Array, cells: float = 6.0) -> Window:
    """Around some cells, with at least this many to spare on each side; the whole map if that is most of it."""
    x, y, spare = ground.x[is_chosen], ground.y[is_chosen], (cells + 0.5) * ground.cell_size(is_chosen)
    across, along = 0.65 * np.ptp(x) / ground.stretch + spare, 0.65 * np.ptp(y) + spare
    across, along = max(across, 1.3 * along) * ground.stretch, max(along, 0.6 * across)
    middle = np.array([x.min() + x.max(), y.min() + y.max()]) / 2
    least, most = np.array(ground.bounds[:2]), np.array(ground.bounds[2:])
    low, high = np.maximum(middle - (across, along), least), np.minimum(middle + np.array((across, along)), most)
    return ground.bounds if np.prod((high - low) / (most - least)) > 0.6 else (low[0], low[1], high[0], high[1])


def site_plan(results: xr.Dataset, title: str, is_cut_off: Array | None = None, ground: Ground | None = None) -> Sheet:
    """The bed, with all that stands on it. `is_cut_off` is by column."""
    ground = ground or Ground(results)
    depth = np.where(ground.is_sea, ground.bed_depth, np.nan)
    sheet = Sheet(ground, [depth], title, "m below the datum", colours=_DEPTH_COLOURS, is_large=True)
    more = []
    if is_cut_off is not None and is_cut_off.any():
        on_map = np.zeros(depth.shape, bool)
        on_map[np.isfinite(ground.bed_depth)] = is_cut_off
        ground.tint(sheet.axes, on_map, _CUT_OFF, 1.5)
        ground.frame(sheet.axes, sheet.window)
        more.append(Patch(color=_CUT_OFF, label="cut off"))
    sheet.add_legend(more)
    return sheet
