"""Applies reaction rates so that no pool goes negative and nothing is clipped.

Where a step would overdraw a pool, every reaction that draws on it is scaled down with all its legs.
"""

from littoral.engine.records import CELL_SLOTS, WATER, Work
from littoral.engine.step.contacts import contacts_of, of_lowest
from littoral.engine.step.layers import add_down, fill, is_lowest
from littoral.jit.compiling import Record, compiled
from littoral.jit.vectors import Lanes, Mask, any_lane, in_every_lane, larger, smaller, where

# At first a pool may spend what it gains in the same step. Scaling can take those gains away again, so after a few
# rounds it may spend only what it holds, which no later scaling can undo.
_HOPEFUL_ROUNDS = 3
_MARGIN = 1.0 - 1e-12  # keeps rounding from tipping an emptied pool below zero
_AT_ONCE = 3
_NEGLIGIBLE = 1e-200
_THICKNESS = CELL_SLOTS["thickness"]


@compiled
def apply_rates(work: Work, step: Lanes, weight: float) -> None:
    """Take one Euler step with `work.rates`, and add `weight` times what ran to `work.extents`."""
    values, change, pools = work.values, work.change, work.pools
    for attempt in range(_HOPEFUL_ROUNDS + len(pools)):
        _sum_changes(work, step)
        if not _is_any_overdrawn(work):
            break
        _sum_losses(work, step)
        _turn_losses_into_factors(work, attempt < _HOPEFUL_ROUNDS)
        _scale_reactions(work)
    for index in range(len(pools)):
        values[pools[index]] += change[pools[index]]
    extents, rates, days = work.extents, work.rates, weight * step
    for index in range(work.rate_count):
        extents[index] += days * rates[index]


@compiled
def _clear(work: Work, vectors: Record) -> None:
    pools = work.pools
    for index in range(len(pools)):
        vectors[pools[index]] = 0.0


@compiled
def _sum_changes(work: Work, step: Lanes) -> None:
    _clear(work, work.change)
    for index in range(len(work.components)):
        first, end = work.first_contacts[index], work.first_contacts[index + 1]
        rest = end - (end - first) % _AT_ONCE
        for position in range(first, rest, _AT_ONCE):
            _add_to_water_at_once(work, position, step)
        for position in range(first, end):
            if position >= rest:
                _add_to_water(work, work.contacts[position], step, work.change, False)
            _add_to_own(work, work.contacts[position], step, work.change, False)
    for index in range(len(work.components)):
        component = work.components[index]
        for target in range(component.first_landing, component.end_target):
            _land(work, index, work.targets[target], step)


@compiled
def _sum_losses(work: Work, step: Lanes) -> None:
    _clear(work, work.loss)
    for index in range(work.contact_count):
        _add_to_water(work, work.contacts[index], step, work.loss, True)
        _add_to_own(work, work.contacts[index], step, work.loss, True)


@compiled
def _add_to_water(work: Work, contact: Record, step: Lanes, totals: Record, only_losses: bool) -> None:
    component, targets, legs, rates = work.components[contact.component], work.targets, work.legs, work.rates
    cell, first_rate, to_water = contact.cell, contact.rate, step * contact.to_water
    for index in range(component.first_target, component.first_own_target):
        target = targets[index]
        totals[cell + target.slot] += to_water * _effect(target, legs, rates, first_rate, only_losses)


@compiled
def _add_to_water_at_once(work: Work, first: int, step: Lanes) -> None:
    """The same for three contacts of one component. Walking its legs takes longer than their arithmetic."""
    one, two, three = work.contacts[first], work.contacts[first + 1], work.contacts[first + 2]
    component, legs, rates, totals = work.components[one.component], work.legs, work.rates, work.change
    for index in range(component.first_target, component.first_own_target):
        target = work.targets[index]
        on_one = on_two = on_three = in_every_lane(0.0)
        for position in range(target.first_leg, target.end_leg):
            coefficient, reaction = legs[position].coefficient, legs[position].reaction
            on_one += coefficient * rates[one.rate + reaction]
            on_two += coefficient * rates[two.rate + reaction]
            on_three += coefficient * rates[three.rate + reaction]
        totals[one.cell + target.slot] += step * one.to_water * on_one
        totals[two.cell + target.slot] += step * two.to_water * on_two
        totals[three.cell + target.slot] += step * three.to_water * on_three


@compiled
def _add_to_own(work: Work, contact: Record, step: Lanes, totals: Record, only_losses: bool) -> None:
    component, targets, legs, rates = work.components[contact.component], work.targets, work.legs, work.rates
    own, first_rate, to_own = contact.own, contact.rate, step * contact.to_own
    for index in range(component.first_own_target, component.first_landing):
        target = targets[index]
        slot, effect = own + target.slot, to_own * _effect(target, legs, rates, first_rate, only_losses)
        totals[slot] = totals[slot] + effect if component.place == WATER else add_down(work, totals[slot], effect)


@compiled
def _effect(target: Record, legs: Record, rates: Record, first_rate: int, only_losses: bool) -> Lanes:
    total = in_every_lane(0.0)
    for index in range(target.first_leg, target.end_leg):
        effect = legs[index].coefficient * rates[first_rate + legs[index].reaction]
        total += larger(-effect, 0.0) if only_losses else effect
    return total


@compiled
def _land(work: Work, component: int, target: Record, step: Lanes) -> None:
    """Waste that falls to the lowest layer only adds, so the limiter has no more to do with it."""
    landed, last = in_every_lane(0.0), work.tiles - 1
    for position in contacts_of(work, component):
        contact = work.contacts[position]
        landed = add_down(work, landed, contact.to_column * _effect(target, work.legs, work.rates, contact.rate, False))
    lands = is_lowest(work, last) & (work.cover[component] > 0.0)
    work.change[last * work.row + target.slot] += where(lands, step * landed / of_lowest(work, _THICKNESS), 0.0)


@compiled
def _is_overdrawn(value: Lanes, change: Lanes) -> Mask:
    # Temperature may be negative, but nothing draws on it.
    return (change < 0.0) & (value + change < 0.0)


@compiled
def _is_any_overdrawn(work: Work) -> bool:
    values, change, pools = work.values, work.change, work.pools
    overdrawn = in_every_lane(0.0) > 0.0
    for index in range(len(pools)):
        overdrawn |= _is_overdrawn(values[pools[index]], change[pools[index]])
    return any_lane(overdrawn)


@compiled
def _turn_losses_into_factors(work: Work, may_spend_gains: bool) -> None:
    for index in range(len(work.pools)):
        slot = work.pools[index]
        value, change, loss = work.values[slot], work.change[slot], work.loss[slot]
        available = value + change + loss if may_spend_gains else value
        factor = where(available > _NEGLIGIBLE, _MARGIN * smaller(available / loss, 1.0), 0.0)
        work.loss[slot] = where(_is_overdrawn(value, change), factor, 1.0)


@compiled
def _scale_reactions(work: Work) -> None:
    for position in range(work.contact_count):
        contact = work.contacts[position]
        component = work.components[contact.component]
        fill(work.factors, 0, component.reactions, 1.0)
        for index in range(component.first_target, component.first_landing):
            target = work.targets[index]
            start = contact.cell if index < component.first_own_target else contact.own
            _limit_legs(work, target, contact.rate, work.loss[start + target.slot])
        for reaction in range(component.reactions):
            work.rates[contact.rate + reaction] *= work.factors[reaction]


@compiled
def _limit_legs(work: Work, target: Record, first_rate: int, factor: Lanes) -> None:
    for index in range(target.first_leg, target.end_leg):
        leg = work.legs[index]
        draws = leg.coefficient * work.rates[first_rate + leg.reaction] < 0.0
        work.factors[leg.reaction] = smaller(work.factors[leg.reaction], where(draws, factor, 1.0))
