"""Which layers each component reaches into, and with what share of itself.

A contact is made wherever any lane has one. The other lanes get a share of zero.
"""

import math

from littoral.engine.records import BED, SURFACE, WATER, Work, span_at
from littoral.engine.step.layers import at_surface, cell_of, is_lowest, is_water, least_down, most_down, only
from littoral.jit.compiling import Record, call, compiled
from littoral.jit.tables import address_of
from littoral.jit.vectors import Lanes, Mask, any_lane, in_every_lane, larger, smaller, where

_SLIVER = 1e-9  # of a layer; so little is left by rounding, and would put a culture in a layer that it only touches


@compiled
def find_contacts(work: Work) -> None:
    work.contact_count = 0
    for index in range(len(work.components)):
        component, is_present = work.components[index], work.cover[index] > 0.0
        work.first_contacts[index] = work.contact_count
        if not any_lane(is_present):
            continue
        if component.place == WATER:
            _add_layers(work, index, is_present)
            continue
        for section in range(component.sections):
            own = work.stocks_start + component.own_start + section * component.own_size
            top, bottom = _section_depths(work, component, own, section, is_present)
            _add_overlaps(work, index, own, top, bottom, is_present)
    work.first_contacts[len(work.components)] = work.contact_count
    _weigh(work)


@compiled
def contacts_of(work: Work, component: int) -> range:
    return range(work.first_contacts[component], work.first_contacts[component + 1])


@compiled
def ask(work: Work, function: int, component: Record, cell: int, own: int, result: Record, where_to: Mask) -> None:
    """Call one of a component's functions. `result` is the address of what it sets."""
    work.asked[0] = where(where_to, 1.0, 0.0)
    parameters = address_of(work.constants, component.constants_start)
    water, stock = address_of(work.values, cell), address_of(work.values, own)
    call(function, (address_of(work.asked, 0), parameters, water, stock, result, address_of(work.report, 0)))


@compiled
def spoil_unless_number(work: Work, component: Record, own: int, answer: Lanes) -> None:
    """A NaN would pass for the surface, or for no drag, since it fails every comparison. In a pool it stops the run."""
    if len(work.pools) > 0:
        slot = own if component.own_size > 0 else work.pools[0]
        work.values[slot] = where(answer >= -math.inf, work.values[slot], math.nan)


@compiled
def _add_layers(work: Work, component: int, is_present: Mask) -> None:
    for tile in range(work.tiles):
        own = tile * work.row + work.components[component].own_start
        contact = _add(work, component, tile, own, where(is_present & is_water(work, tile), 1.0, 0.0))
        contact.leads = contact.share


@compiled
def _section_depths(work: Work, component: Record, own: int, section: int, is_present: Mask) -> tuple[Lanes, Lanes]:
    depth = cell_of(work, 0).water_depth
    if component.place == SURFACE:
        return in_every_lane(0.0), in_every_lane(0.0)
    if component.place == BED:
        return depth, depth
    span = span_at(work.span, 0)
    span.top, span.bottom = component.top, component.bottom
    if component.extent != 0:
        ask(work, component.extent, component, 0, own, address_of(work.span, 0), is_present & is_water(work, 0))
    start, end = at_surface(work, span.top), at_surface(work, span.bottom)
    spoil_unless_number(work, component, own, where(is_present, start + end, 0.0))
    length = (where(end == math.inf, larger(depth, start), end) - start) / component.sections
    top = start + section * length
    # What would hang deeper than the water lies on the bed.
    return smaller(larger(top, 0.0), depth), smaller(larger(top + length, 0.0), depth)


@compiled
def _add_overlaps(work: Work, component: int, own: int, top: Lanes, bottom: Lanes, is_present: Mask) -> None:
    first = work.contact_count
    tiles, leader, has_length = _find_shares(work, top, bottom, is_present)
    for tile in range(tiles):
        leads = where(is_present & (work.layer_numbers[tile] == leader), 1.0, 0.0)
        share = where(has_length, work.shares[tile], leads)
        if any_lane(share > 0.0):
            contact, cell = _add(work, component, tile, own, share), cell_of(work, tile)
            contact.leads = leads
            contact.top, contact.bottom = larger(top, cell.top), smaller(bottom, cell.top + cell.thickness)
    for index in range(first, work.contact_count):
        work.contacts[index].first_of_section, work.contacts[index].end_of_section = first, work.contact_count


@compiled
def _find_shares(work: Work, top: Lanes, bottom: Lanes, is_present: Mask) -> tuple[int, Lanes, Mask]:
    """Sets `work.shares`. Returns for how many tiles, the layer that holds most, and whether any holds a length."""
    greatest = leader = holding = in_every_lane(0.0)
    tiles = 0
    while tiles < work.tiles and (tiles == 0 or any_lane(is_present & (cell_of(work, tiles).top <= bottom))):
        cell, layer = cell_of(work, tiles), work.layer_numbers[tiles]
        holding = most_down(work, holding, where(is_water(work, tiles) & (cell.top <= top), layer, 0.0))
        overlap = smaller(bottom, cell.top + cell.thickness) - larger(top, cell.top)
        overlaps = is_present & (overlap > _SLIVER * cell.thickness)
        work.shares[tiles] = 0.0
        if any_lane(overlaps):
            share = work.shares[tiles] = where(overlaps, overlap / (bottom - top), 0.0)
            most = most_down(work, greatest, share)
            first_with_most = least_down(work, in_every_lane(math.inf), where(share == most, layer, math.inf))
            leader, greatest = where(most > greatest, first_with_most, leader), most
        tiles += 1
    return tiles, where(greatest > 0.0, leader, holding), greatest > 0.0


@compiled
def _add(work: Work, component: int, tile: int, own: int, share: Lanes) -> Record:
    index = work.contact_count
    work.contact_count = index + 1
    contact = work.contacts[index]
    contact.component, contact.tile, contact.cell, contact.own = component, tile, tile * work.row, own
    contact.first_of_section, contact.end_of_section = index, index + 1
    contact.share, contact.shelter = share, 1.0
    return contact


@compiled
def _weigh(work: Work) -> None:
    rate = 0
    for index in range(work.contact_count):
        contact = work.contacts[index]
        component, thickness = work.components[contact.component], cell_of(work, contact.tile).thickness
        covered = work.cover[contact.component] * contact.share
        if component.place == WATER:
            contact.to_water = contact.to_own = covered
            contact.to_column = covered * thickness
        else:
            contact.to_own, contact.to_column = contact.share, covered
            contact.to_water = where(covered > 0.0, covered / thickness, 0.0)
        contact.rate = rate
        rate += component.rate_size
    work.rate_count = rate


@compiled
def of_lowest(work: Work, slot: int) -> Lanes:
    """One number of the lowest layer's row."""
    return only(work, is_lowest(work, work.tiles - 1), work.values[(work.tiles - 1) * work.row + slot])
