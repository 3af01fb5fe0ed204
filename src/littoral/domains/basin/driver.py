"""Compiles the phases that a run needs, and runs the time loop on its threads."""

import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor

import numpy as np

from littoral.core.arrays import Array
from littoral.domains.basin.phases import (
    booking,
    continuity,
    free_surface,
    momentum,
    momentum_advection,
    outside,
    reactions,
    stratification,
    transport,
)
from littoral.domains.basin.records import Model, Scratch
from littoral.domains.basin.remapping import make_remapping
from littoral.domains.basin.settings import Basin
from littoral.domains.basin.time_loop import Phases, advance
from littoral.domains.mixing_settings import Turbulence
from littoral.domains.vertical_mixing import make_mixing_work
from littoral.engine.ecosystem import Ecosystem
from littoral.engine.planning import Plan
from littoral.engine.workspace import make_workspace
from littoral.jit.staffing import Staffing
from littoral.jit.threads import available_threads, dismiss, make_team, phase_addresses
from littoral.physics import lanes

_SHARES_PER_THREAD = 16
_LEAST_WORK_PER_THREAD = 500  # cells times layers; with less, waiting for each other costs more than it gains


class Engine:
    def __init__(self, settings: Basin, ecosystem: Ecosystem, plan: Plan, model: Model) -> None:
        count = len(model.state.stocks)
        blocks = -(-count // lanes.WIDE)
        worthwhile = max(1, min(count * settings.layers // _LEAST_WORK_PER_THREAD, blocks))
        threads = min(available_threads(), worthwhile)
        shares = min(blocks, threads * _SHARES_PER_THREAD)
        bounds = np.minimum(np.arange(shares + 1) * blocks // shares * lanes.WIDE, count)
        self._team, self._staffing = make_team(bounds, threads), Staffing(threads)
        self._is_loaded = False  # the first stretch loads or compiles the loop, on one thread
        self._scratches = [
            _make_scratch(settings, ecosystem, plan, model.state.tracers.shape[2]) for _ in range(threads)
        ]
        needed = _needed_phases(settings, ecosystem, plan, model)
        addresses = phase_addresses([needed[name] for name in Phases._fields], model, self._scratches[0])
        self._phases = Phases(*addresses.tolist())

    def advance(self, model: Model, durations: Array, counts: Array) -> None:
        team = self._team._replace(threads=self._staffing.threads)

        def work(thread: int) -> None:
            advance(team, thread, self._phases, model, self._scratches[thread], durations, counts)

        dismiss(team, False)
        clock, processor = time.perf_counter(), time.process_time()
        with ThreadPoolExecutor(team.threads) as pool:
            try:
                followers = [pool.submit(work, thread) for thread in range(1, team.threads)]
                work(0)
            finally:
                dismiss(team)
        if self._is_loaded:
            self._staffing.note(time.perf_counter() - clock, time.process_time() - processor)
        self._is_loaded = True
        for follower in followers:
            follower.result()


def _needed_phases(
    settings: Basin, ecosystem: Ecosystem, plan: Plan, model: Model
) -> dict[str, Callable[..., None] | None]:
    has_layers, has_tracers = settings.layers > 1, model.state.tracers.shape[2] > 0
    advects = settings.momentum_advection or settings.horizontal_viscosity > 0
    wanted = {
        reactions.react_columns: bool(ecosystem.bindings),
        reactions.average_regions: len(model.books.means.tallies) > 0,
        outside.open_to_the_outside: True,
        outside.meet_the_air: True,
        stratification.update_density: settings.is_turbulent or model.flow.settings["feels_density"][0],
        momentum_advection.open_faces: True,
        momentum_advection.advect_momentum: advects,
        momentum_advection.accept_advected: advects,
        momentum.predict_velocities: True,
        free_surface.assemble_surface: True,
        free_surface.solve_surface: True,
        momentum.correct_velocities: True,
        continuity.move_water: True,
        continuity.judge_step: True,
        transport.carry_through_faces: has_tracers,
        transport.carry_through_flushed: has_tracers,
        booking.book_transport: bool(ecosystem.tracers),
        transport.update_tracers: True,
        outside.relax: len(model.transport.pulls) > 0,
        stratification.mix_columns: has_tracers and (has_layers or plan.shared["sinking"]["settles"].any()),
    }
    mixing = stratification.update_turbulence if settings.turbulence else stratification.prescribe_mixing
    phases = {phase.__name__: phase if is_wanted else None for phase, is_wanted in wanted.items()}
    return phases | {"update_mixing": mixing if has_layers else None}


def _make_scratch(settings: Basin, ecosystem: Ecosystem, plan: Plan, tracers: int) -> Scratch:
    layers, turbulence = settings.layers, settings.turbulence or Turbulence()
    columns = lanes.make_columns(turbulence.closure, lanes.WIDE)
    turbulence.configure(columns, slice(None))
    return Scratch(
        column=np.zeros(layers),
        other_column=np.zeros(layers),
        remapping=make_remapping(layers, tracers),
        mixed=np.zeros(tracers),
        mixing=make_mixing_work(layers, tracers),
        levels=lanes.make_levels(layers, lanes.WIDE),
        lanes=columns,
        reactions=make_workspace([plan], layers),
        profiles=np.zeros((layers, len(ecosystem.profile_names))),
        scalars=np.zeros(len(ecosystem.scalar_names)),
    )
