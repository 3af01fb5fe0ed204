"""Tells the books what has crossed the open boundaries and the edges of regions, and what the discharges brought."""

from littoral.core.arrays import Array
from littoral.domains.basin.records import (
    Model,
    Scratch,
)
from littoral.domains.spatial.books import book_exchange, book_face
from littoral.jit.compiling import compiled
from littoral.jit.rows import firsts, lanes_at, put_lanes
from littoral.jit.vectors import (
    in_every_lane,
    larger,
)


def book_transport(model: Model, scratch: Scratch, first: int, end: int) -> None:
    """One thread does it all, so that the sums keep one order."""
    books, transport, amounts = model.books, model.transport, scratch.mixed[: model.books.exchanged.shape[2]]
    for index in transport.booked_faces:
        face = model.flow.faces[index]
        for direction in (1.0, -1.0):
            _sum_one_way(transport.carried[index], direction, amounts)
            for tracer in range(len(amounts)):
                if not face.is_boundary:
                    book_face(books, face.left, face.right, tracer, amounts[tracer])
                    continue
                ghost = model.ghosts[max(face.left, face.right) - end]
                book_exchange(books, ghost.boundary, face.inner_left, tracer, ghost.inward * amounts[tracer])
    for position in range(len(transport.sources)):
        source = transport.sources[position]
        for tracer in range(len(amounts)):
            amount = model.flow.now[0].substep * transport.supply[position, tracer]
            book_exchange(books, source.entry, source.cell, tracer, amount)


@compiled
def _sum_one_way(carried: Array, direction: float, amounts: Array) -> None:
    for first in firsts(amounts):
        total = in_every_lane(0.0)
        for layer in range(len(carried)):
            total += direction * larger(direction * lanes_at(carried[layer], first), 0.0)
        put_lanes(amounts, first, total)
