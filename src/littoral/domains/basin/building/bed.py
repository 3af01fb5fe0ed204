"""A basin's bed, with the channels that its boundaries and discharges need."""

import warnings
from contextlib import suppress
from dataclasses import replace
from functools import partial

from littoral.core.errors import InputError, InputWarning, under
from littoral.domains.basin.settings import Basin
from littoral.domains.interface import Setup
from littoral.domains.spatial.regions import lone_point
from littoral.readers.bathymetry.detail import Needs
from littoral.readers.bathymetry.grid import Bed
from littoral.readers.bathymetry.loading import load_bed
from littoral.readers.positions import MapFrame
from littoral.readers.series.records import show_count

_NOTABLE_TURN = 5.0  # degrees; within its own zone, UTM keeps to about 3


def load_basin_bed(settings: Basin, setup: Setup) -> Bed:
    whole_edges = (it for it in settings.open_boundaries.values() if it.region is None and not it.follows_outline)
    needs = Needs(settings.mean_level, [side for it in whole_edges for side in it.side], partial(_mouths, settings))
    with under("domain.bathymetry"):
        bed = load_bed(settings.bathymetry, setup.files, needs)
        _warn_of_turned_north(bed.map_frame)
    return bed


def _warn_of_turned_north(frame: MapFrame) -> None:
    if abs(turn := frame.true_north()) > _NOTABLE_TURN:
        side = "clockwise" if turn > 0 else "anticlockwise"
        warnings.warn(
            f"domain.bathymetry: in '{frame.system.name}', true north lies {abs(turn):.0f} degrees {side} of the map's"
            " y axis here. The east and north of the wind and the currents are taken along the map's axes, and so are"
            " off by that much. Project the bed to the site's own UTM zone, or to degrees.",
            InputWarning,
            stacklevel=2,
        )


def _mouths(settings: Basin, frame: MapFrame) -> list[tuple[float, float]]:
    points = []
    for discharge in (*settings.rivers.values(), *settings.outfalls.values()):
        # Its faults are reported under its own key, once the map is known.
        with suppress(InputError), warnings.catch_warnings(action="ignore"):
            points.append(lone_point(discharge.region, frame))
    return [it for it in points if it]


def with_dikes(bed: Bed, settings: Basin, high_water: float) -> Bed:
    """Ground parts two waters only if it is above the tide, which is known once the boundaries are."""
    if bed.walls_at is None:
        return bed
    bed = replace(bed, walls=bed.walls_at(high_water), walls_at=None)
    if settings.bathymetry.coarsen and (changes := mended(bed)):
        note = f"domain.bathymetry: so that coarsening neither cuts water off nor joins it across land, {changes}."
        warnings.warn(f"{note} Add keep_channels: false for the plain means.", InputWarning, stacklevel=2)
    return bed


def mended(bed: Bed) -> str:
    """In words; empty if nothing was."""
    channels, walls = (0 if it is None else int(it.sum()) for it in (bed.channels, bed.walls))
    kept = [f"channels narrower than a cell are kept in {show_count(channels, 'cell')}"] * bool(channels)
    return ", and ".join([*kept, *[f"thin land closes {show_count(walls, 'side')} of cells"] * bool(walls)])
