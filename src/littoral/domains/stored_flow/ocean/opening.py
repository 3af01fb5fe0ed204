"""Opens a scenario's ocean model, and tells the user what was understood of it."""

import warnings
from collections.abc import Mapping, Sequence
from pathlib import Path

import numpy as np

from littoral.core.arrays import Array
from littoral.core.errors import InputError, InputWarning, suggest, under
from littoral.domains.interface import Setup
from littoral.domains.spatial.chart import Chart
from littoral.domains.spatial.discharges import entered_areas
from littoral.domains.spatial.regions import Regions
from littoral.domains.stored_flow.ocean import discharges
from littoral.domains.stored_flow.ocean.period import Period
from littoral.domains.stored_flow.ocean.playback import OceanPlayback
from littoral.domains.stored_flow.ocean.records import Records
from littoral.domains.stored_flow.ocean.rim import Interior, Sample, open_by_flow
from littoral.domains.stored_flow.ocean.survey import Survey, show_stretches, take_sample
from littoral.domains.stored_flow.settings import StoredFlow
from littoral.domains.stored_flow.store import NOTABLE_MISMATCH
from littoral.readers.ocean_models.checksums import checksums
from littoral.readers.ocean_models.model import Model
from littoral.readers.ocean_models.opening import model_facts, open_archive, open_model
from littoral.readers.ocean_models.settings import ModelOptions
from littoral.readers.series.records import show_count


def open_ocean(settings: StoredFlow, setup: Setup, paths: Mapping[str, Path]) -> OceanPlayback:
    """`paths` are the files of the output, by their names as written."""
    try:
        with under("domain"):
            return _open(settings, setup, paths)
    except InputError as error:
        error.key = "domain.file" if error.key == "domain" else error.key
        raise


def _open(settings: StoredFlow, setup: Setup, paths: Mapping[str, Path]) -> OceanPlayback:
    for name, discharge in settings.discharges.items():
        with under(f"discharges.{name}"):
            discharges.check(discharge)
    grid = {name: setup.files.folder / name.replace("\\", "/") for name in filter(None, [settings.grid_file])}
    options = ModelOptions.model_construct(**{key: getattr(settings, key) for key in ModelOptions.model_fields})
    archive = open_archive(list(dict.fromkeys(paths.values())), next(iter(grid.values()), None), options)
    with archive:
        model = open_model(archive)
        _choose_variables(model, settings, setup)
        period = Period(model.timeline, settings.extend == "repeat", settings.max_gap)
        period.check(setup.start, setup.stop)
        records = Records(model)
        samples = [take_sample(records, interval) for interval in period.samples()]
        for name in model.quantities:
            for sample in (samples[0], samples[-1]):
                records.quantity(name, sample.interval)
        interior = Interior(model.layout, _rim(model, settings, setup, samples), samples)
        depths = np.array([it for sample in samples for it in (sample.before, sample.after)])
        playback = OceanPlayback(records, period, interior, depths)
    if playback.mesh.layers > 1 and settings.mixing is None and "diffusivity" not in model.quantities:
        remedy = "Add the diffusivity as domain.mixing, for example 1e-3 m2/s."
        raise InputError("the output has layers but no vertical diffusivity", remedy, file=archive.path)
    given = settings.horizontal_diffusivity
    playback.horizontal_diffusivity = model.horizontal_diffusivity if given is None else given
    playback.was_slowed_by_farms = model.was_slowed_by_farms
    playback.pools = {name: it.column for name, it in settings.pools.items()}
    chart, sources = playback.mesh.chart, {}
    for name, discharge in settings.discharges.items():
        with under(f"discharges.{name}"):
            sources[name] = discharges.place(discharge, setup, _regions(chart, setup), chart, playback.thickness)
    playback.place(sources)
    survey = Survey(model, interior, samples, playback.supplied)
    survey.check(settings.max_correction)
    playback.longest_step = survey.longest_step()
    setup.files.checksums |= checksums({**paths, **grid})
    _tell(model, playback, survey, settings, setup, list(paths))
    return playback


def _regions(chart: Chart, setup: Setup) -> Regions:
    return Regions(chart, setup.files, getattr(setup.output, "regions", None))


def _choose_variables(model: Model, settings: StoredFlow, setup: Setup) -> None:
    """Without the quantities that the scenario supplies itself."""
    archive, needs_mixing = model.archive, settings.mixing is None and model.layout.levels.max() > 1
    for name, variable in list(model.quantities.items()):
        if name in setup.forcing or (name == "diffusivity" and not needs_mixing):
            del model.quantities[name]
        else:
            key = "domain.mixing" if name == "diffusivity" else f"forcing.{name}"
            archive.use(variable, f"Add the files that hold it, or give {key}.")
    for name, pool in settings.pools.items():
        with under(f"pools.{name}"):
            if pool.column not in archive:
                raise InputError(f"there is no variable '{pool.column}'", suggest(pool.column, archive.names))
            archive.use(pool.column)
            archive.stated_units |= {pool.column: pool.unit} if pool.unit else {}


def _rim(model: Model, settings: StoredFlow, setup: Setup, samples: Sequence[Sample]) -> Array:
    """With the open part of an outline that the file does not mark. A river's mouth is none of that."""
    layout = model.layout
    if not layout.is_unsure.any():
        if settings.open_outline is not None:
            raise InputError("no outline here is left in doubt by the file", "Remove this key.", key="open_outline")
        return layout.is_rim
    cells = layout.places.real, layout.places.imag, layout.outlines, layout.areas, layout.bed_depth
    chart = Chart(*cells, *layout.frame)
    regions = _regions(chart, setup)
    if settings.open_outline is False:
        return layout.is_rim
    if settings.open_outline is not None:
        with under("open_outline"):
            if not (is_open := layout.is_unsure & (regions.shares(settings.open_outline) > 0)).any():
                raise InputError("none of the outline lies in this region", "Let it reach the edge of the mesh.")
        return np.asarray(layout.is_rim | is_open)
    is_open = open_by_flow(layout, samples) & ~layout.is_rim
    for name, discharge in settings.discharges.items():
        with under(f"discharges.{name}"):
            is_open &= (entered_areas(discharge, regions, chart) == 0) | (discharge.flow is None)
    model.facts["outline"] = "not marked in the file, and by the flow all coast"
    if is_open.any():
        where = f"{show_count(is_open.sum(), 'column')}: {show_stretches(layout, is_open)}"
        model.facts["outline"] = f"not marked in the file, and by the flow open at {where}"
        note = (
            f"{model.archive.path}: the file does not mark where its outline is open. Water crosses it at {where}. "
            "These are taken as open, and the rest as coast. Settle it with a region as domain.open_outline."
        )
        warnings.warn(note, InputWarning, stacklevel=2)
    return np.asarray(layout.is_rim | is_open)


def _tell(
    model: Model, playback: OceanPlayback, survey: Survey, settings: StoredFlow, setup: Setup, names: list[str]
) -> None:
    taken = [f"{quantity} from {variable}" for quantity, variable in (model.quantities | dict(playback.pools)).items()]
    facts = {"file": names[0] + f" and {len(names) - 1:,} more" * (len(names) > 1), **model_facts(model)}
    facts |= survey.facts() | {"also read": ", ".join(taken) or "nothing"}
    if settings.horizontal_diffusivity is None:
        own = model.horizontal_diffusivity
        facts["horizontal mixing"] = f"the model's {own:g} m2/s" if own else "none, without horizontal_diffusivity"
    headline = f"a flow that is corrected by {survey.percent()}"
    setup.files.accounts["domain"] = {"unit": "", "range": headline, "facts": facts}
    playback.surveyed = survey.variables()
    notes = [f"{model.archive.path}: {it}" for it in survey.notes("current_speed" in setup.forcing)]
    if playback.mismatch > NOTABLE_MISMATCH:
        notes.append(
            f"{model.archive.path}: the last volumes differ from the first by {playback.mismatch:.0%}. Store a whole "
            "number of tides; to repeat them, the gap is spread over the period."
        )
    for note in (*model.timeline.notes, *notes):
        warnings.warn(note, InputWarning, stacklevel=2)
