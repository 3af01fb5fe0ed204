"""What the canopies of a column do to the flow, and the current that is left within each.

A domain's layers resolve some of the slowing: all of it if a canopy fills them and covers the column, and none if
there is one layer or the current is prescribed. The two-layer balance supplies the rest.
"""

from littoral.engine.records import BY_BALANCE, BY_REMAINDER, DRAG_SIZE, Work, canopy_at, drags_at
from littoral.engine.step.contacts import ask, contacts_of, spoil_unless_number
from littoral.engine.step.layers import add_down, cell_of, fill, is_water, least_down, most_down, only
from littoral.engine.step.two_layers import within_and_beneath, within_under_force
from littoral.jit.compiling import Record, compiled
from littoral.jit.elementary import power
from littoral.jit.tables import address_of
from littoral.jit.vectors import Lanes, any_lane, in_every_lane, larger, smaller, where

_THINNEST = 0.01  # m, so that a canopy of no thickness still has a volume
_C_MU = 0.09  # in the time scale of wakes, after Uittenbogaard (2003)


@compiled
def find_shelter(work: Work) -> None:
    """Set the `shelter` of each contact, and `work.drag`."""
    fill(work.drag, 0, len(work.drag), 0.0)
    for index in range(len(work.components)):
        if work.components[index].canopy != 0 and any_lane(work.cover[index] > 0.0):
            _shelter(work, index)


@compiled
def _shelter(work: Work, component: int) -> None:
    drag_area, closeness, top, bottom = _gather(work, component)
    obstructs, cover, depth = ~(drag_area == 0.0), work.cover[component], cell_of(work, 0).water_depth
    if not any_lane(obstructs):
        return
    within, beneath = within_and_beneath(drag_area, (bottom - top) / depth)
    resolved_share = smaller(_resolved_thickness(work, top, bottom) / depth, 1.0)
    remainder = within / within_under_force(cover * drag_area * (within * within), resolved_share)
    felt = within if work.shelter == BY_BALANCE else remainder if work.shelter == BY_REMAINDER else in_every_lane(1.0)
    for position in contacts_of(work, component):
        work.contacts[position].shelter = where(obstructs, felt, 1.0)
    wake = remainder * power(_C_MU**2 * drag_area / (bottom - top) * closeness, 1 / 3)
    for tile in range(work.tiles):
        cell, here = cell_of(work, tile), drags_at(work.drag, tile * DRAG_SIZE)
        overlap = _overlap(cell, top, bottom)
        added = where(obstructs, cover * drag_area * (remainder * remainder) * overlap / (bottom - top), 0.0)
        here.area += added
        here.wake += where(added == 0.0, 0.0, (wake - here.wake) * added / here.area)
        if work.layers == 1:
            here.bed_gain += where(obstructs, cover * (beneath * beneath - 1.0), 0.0)
        elif work.shelter == BY_BALANCE:
            gain = cover * (beneath + (within - beneath) * overlap / cell.thickness - 1.0)
            here.flow_gain += where(obstructs, gain * (1.0 + here.flow_gain), 0.0)


@compiled
def _gather(work: Work, index: int) -> tuple[Lanes, Lanes, Lanes, Lanes]:
    """Over all sections: the drag area, its mean of 1 / gap², and the depths between which it lies."""
    component, canopy, depth = work.components[index], canopy_at(work.canopy, 0), cell_of(work, 0).water_depth
    drag_area = closeness = bottom = in_every_lane(0.0)
    top, thickness = depth, in_every_lane(_THINNEST)
    for position in contacts_of(work, index):
        contact = work.contacts[position]
        touches, leads = contact.share > 0.0, contact.leads > 0.0
        top = least_down(work, top, where(touches, contact.top, depth))
        bottom = most_down(work, bottom, where(touches, contact.bottom, 0.0))
        if any_lane(leads):
            ask(work, component.canopy, component, contact.cell, contact.own, address_of(work.canopy, 0), leads)
            section = 0.5 * canopy.drag_coefficient * canopy.frontal_area
            answers = only(work, leads, section + canopy.gap + canopy.thickness)
            spoil_unless_number(work, component, contact.own, answers)
            drag_area += only(work, leads, section)
            closeness += only(work, canopy.gap > 0.0, section / (canopy.gap * canopy.gap))
            thickness = most_down(work, thickness, canopy.thickness)
    thickness = smaller(larger(thickness, bottom - top), depth)
    top = smaller(larger(0.5 * (top + bottom - thickness), 0.0), depth - thickness)
    return drag_area, closeness / drag_area, top, smaller(top + thickness, depth)


@compiled
def _overlap(cell: Record, top: Lanes, bottom: Lanes) -> Lanes:
    return larger(smaller(bottom, cell.top + cell.thickness) - larger(top, cell.top), 0.0)


@compiled
def _resolved_thickness(work: Work, top: Lanes, bottom: Lanes) -> Lanes:
    """As the layers see the canopy: its own if it fills them, and that of a layer if it lies within one."""
    concentration = in_every_lane(0.0)
    for tile in range(work.tiles):
        cell = cell_of(work, tile)
        overlap = _overlap(cell, top, bottom)
        concentration = add_down(
            work, concentration, where(is_water(work, tile), overlap * overlap / cell.thickness, 0.0)
        )
    return (bottom - top) * (bottom - top) / concentration
