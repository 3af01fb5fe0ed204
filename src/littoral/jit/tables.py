"""Many tables in one block of memory, which compiled code passes around as a single address.

Numba hands each array to each function as seven numbers. With dozens of arrays, compiling that takes longer than
compiling the arithmetic.
"""

import hashlib
import operator
from collections.abc import Callable, Mapping
from itertools import accumulate
from typing import Any, cast

import numpy as np
from llvmlite import ir
from numba import from_dtype
from numba.core import cgutils, types
from numba.core.typing.templates import AbstractTemplate, infer_global, signature
from numba.extending import intrinsic, lower_builtin, models, register_model

from littoral.core.arrays import Array
from littoral.jit.vectors import LANES, aligned_zeros, lanes_type

VECTOR = np.dtype((np.float64, (LANES,)))  # as an item or a field, compiled code sees it as lanes
_ENTRY = np.dtype([("address", np.intp), ("length", np.intp)])


class _TableType(types.Type):
    """Has `len` and items by index. Nothing checks the index, and a negative one does not count from the end."""

    def __init__(self, item: Any) -> None:
        self.item = item
        super().__init__(f"table of {item}")


register_model(_TableType)(
    lambda manager, kind: models.StructModel(manager, kind, [("address", types.voidptr), ("length", types.intp)])
)


@infer_global(operator.getitem)
class _GetItem(AbstractTemplate):
    def generic(self, given: Any, _: Any) -> Any:
        return signature(given[0].item, given[0], types.intp) if isinstance(given[0], _TableType) else None


@infer_global(operator.setitem)
class _SetItem(AbstractTemplate):
    def generic(self, given: Any, _: Any) -> Any:
        return signature(types.none, given[0], types.intp, given[0].item) if isinstance(given[0], _TableType) else None


@infer_global(len)
class _Length(AbstractTemplate):
    def generic(self, given: Any, _: Any) -> Any:
        return signature(types.intp, given[0]) if isinstance(given[0], _TableType) else None


def _place(context: Any, builder: Any, kind: _TableType, table: Any, index: Any) -> Any:
    first = builder.bitcast(builder.extract_value(table, 0), context.get_data_type(kind.item).as_pointer())
    return builder.gep(first, [index], inbounds=True)


@lower_builtin(operator.getitem, _TableType, types.intp)
def _get(context: Any, builder: Any, called: Any, values: Any) -> Any:
    return context.unpack_value(builder, called.return_type, _place(context, builder, called.args[0], *values), 1)


@lower_builtin(operator.setitem, _TableType, types.intp, types.Any)
def _set(context: Any, builder: Any, called: Any, values: Any) -> Any:
    context.pack_value(builder, called.args[2], values[2], _place(context, builder, called.args[0], *values[:2]), 1)
    return context.get_dummy_value()


@lower_builtin(len, _TableType)
def _length(_: Any, builder: Any, __: Any, values: Any) -> Any:
    return builder.extract_value(values[0], 1)


class _Record(types.Record):
    """One whose fields may be lanes or tables, which NumPy does not know."""

    def __init__(self, fields: Any, size: int) -> None:
        super().__init__(fields, size, aligned=False)
        # Numba would spell out every field, and reads the name again and again.
        self.name = f"record_{hashlib.sha256(self.name.encode()).hexdigest()[:16]}"

    @property
    def dtype(self) -> np.dtype:
        return np.dtype((np.void, self.size))

    @property
    def mangling_args(self) -> tuple[str, tuple[()]]:
        return self.name, ()


register_model(_Record)(models.RecordModel)


def _type_of(dtype: np.dtype) -> Any:
    if dtype == VECTOR:
        return lanes_type
    if dtype.fields is None:
        return from_dtype(dtype)
    fields = [(name, {"type": _type_of(it[0]), "offset": it[1]}) for name, it in dtype.fields.items()]
    return _Record(fields, dtype.itemsize)


class Block:
    """The layout of a block: some whole numbers, and some tables by the type of their items."""

    def __init__(self, numbers: str, tables: Mapping[str, Any]) -> None:
        self._items = {name: np.dtype(item) for name, item in tables.items()}
        self._head = np.dtype([*((it, np.intp) for it in numbers.split()), *((it, _ENTRY) for it in tables)])
        assert self._head.fields is not None
        kinds = {name: _TableType(_type_of(item)) for name, item in self._items.items()}
        fields = [(it, {"type": kinds.get(it, types.intp), "offset": at[1]}) for it, at in self._head.fields.items()]
        self.type = _Record(fields, self._head.itemsize)
        self.open = _opener(self.type)

    def pack(self, **parts: Any) -> Array:
        """Each table is an array, or the length of one of zeros. The result holds its own address: never copy it."""
        sizes = [self._head.itemsize, *(_size(parts[name], item) for name, item in self._items.items())]
        starts = list(accumulate((-(-size // VECTOR.itemsize) * VECTOR.itemsize for size in sizes), initial=0))
        memory = aligned_zeros(starts[-1], np.dtype(np.uint8))
        address, entries = memory.ctypes.data, {}
        for (name, item), start, size in zip(self._items.items(), starts[1:], sizes[1:], strict=False):
            if not isinstance(table := parts[name], int):
                assert table.dtype == item.base, name
                memory[start : start + size] = np.ascontiguousarray(table).reshape(-1).view(np.uint8)
            entries[name] = (address + start, size // item.itemsize)
        memory[: sizes[0]].view(self._head)[0] = tuple((parts | entries)[name] for name in self._head.names or ())
        return memory


def _size(table: Array | int, item: np.dtype) -> int:
    return table * item.itemsize if isinstance(table, int) else table.nbytes


def _opener(record: Any) -> Callable[[Array], Any]:
    @intrinsic
    def open_block(_: Any, memory: Any) -> Any:
        def generate(context: Any, builder: Any, __: Any, values: Any) -> Any:
            data = context.make_array(memory)(context, builder, values[0]).data
            return builder.bitcast(data, context.get_value_type(record))

        return record(memory), generate

    return cast(Callable[[Array], Any], open_block)


def vectors_as(names: Any) -> Callable[[Any, int], Any]:
    """A compiled function that views a table of vectors, from an index on, as a record with these fields."""
    record = _type_of(np.dtype([(name, VECTOR) for name in names]))

    @intrinsic
    def view(_: Any, table: Any, index: Any) -> Any:
        def generate(context: Any, builder: Any, __: Any, values: Any) -> Any:
            return builder.bitcast(_place(context, builder, table, *values), context.get_value_type(record))

        return record(table, types.intp), generate

    return cast(Callable[[Any, int], Any], view)


@intrinsic
def _address_of(_: Any, table: Any, index: Any) -> Any:
    def generate(context: Any, builder: Any, __: Any, values: Any) -> Any:
        return builder.bitcast(_place(context, builder, table, *values), cgutils.voidptr_t)

    return types.voidptr(table, types.intp), generate


@intrinsic
def _numbers_of(_: Any, table: Any) -> Any:
    def generate(_: Any, builder: Any, __: Any, values: Any) -> Any:
        length = builder.extract_value(values[0], 1)
        return builder.insert_value(values[0], builder.mul(length, ir.Constant(length.type, LANES)), 1)

    return _TableType(types.float64)(table), generate


# For compiled code only: a pointer to an item, and a table of vectors as one of numbers, with each vector's in a row.
address_of = cast(Callable[[Any, int], Any], _address_of)
numbers_of = cast(Callable[[Any], Any], _numbers_of)
