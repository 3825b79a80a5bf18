"""A vector of `VECTOR_WIDTH` single-precision numbers for kernels, which the processor works on all at once.

numba leaves such short loops unvectorised, so these functions say it in LLVM's own terms. LLVM splits a
vector into whatever registers the processor has.
"""

from collections.abc import Callable
from typing import Any, cast

from llvmlite import ir
from numba import types
from numba.extending import intrinsic, models, register_model

VECTOR_WIDTH = 32
Vector = Any
_VECTOR = ir.VectorType(ir.FloatType(), VECTOR_WIDTH)


class _VectorType(types.Type):
    def __init__(self) -> None:
        super().__init__("FloatVector")


@register_model(_VectorType)
class _VectorModel(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: Any) -> None:
        super().__init__(manager, kind, _VECTOR)


_VECTOR_TYPE = _VectorType()


def _primitive(typer: Callable[..., Any]) -> Callable[..., Any]:
    """`typer` gives a signature, and a function that emits the instructions."""
    return cast(Callable[..., Any], intrinsic(typer))


def _pick(builder: Any, vector: Any, positions: Any) -> Any:
    mask = ir.Constant(ir.VectorType(ir.IntType(32), len(positions)), list(positions))
    return builder.shuffle_vector(vector, vector, mask)


def _row(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    data = context.make_array(signature.args[0])(context, builder, values[0]).data
    return builder.gep(builder.bitcast(data, _VECTOR.as_pointer()), [values[1]])


@_primitive
def load(_context: Any, table: Any, row: Any) -> Any:
    """Reads a row of a contiguous float32 table that is `VECTOR_WIDTH` wide."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.load(_row(context, builder, signature, values), align=4)

    return _VECTOR_TYPE(table, types.int64), emit


@_primitive
def store(_context: Any, table: Any, row: Any, vector: Any) -> Any:
    """Writes a vector into a row of such a table."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        builder.store(values[2], _row(context, builder, signature, values), align=4)
        return context.get_dummy_value()

    return types.none(table, types.int64, _VECTOR_TYPE), emit


@_primitive
def spread(_context: Any, number: Any) -> Any:
    """Makes a vector with this number in every element."""

    def emit(_context: Any, builder: Any, _signature: Any, values: Any) -> Any:
        first = builder.insert_element(ir.Constant(_VECTOR, ir.Undefined), values[0], ir.IntType(32)(0))
        return _pick(builder, first, [0] * VECTOR_WIDTH)

    return _VECTOR_TYPE(types.float32), emit


@_primitive
def add(_context: Any, one: Any, two: Any) -> Any:
    """Adds two vectors, element by element."""
    return _VECTOR_TYPE(
        _VECTOR_TYPE, _VECTOR_TYPE
    ), lambda _context, builder, _signature, values: builder.fadd(*values)


@_primitive
def multiply(_context: Any, one: Any, two: Any) -> Any:
    """Multiplies two vectors, element by element."""
    return _VECTOR_TYPE(
        _VECTOR_TYPE, _VECTOR_TYPE
    ), lambda _context, builder, _signature, values: builder.fmul(*values)


@_primitive
def where_above(_context: Any, one: Any, two: Any, then: Any, otherwise: Any) -> Any:
    """Takes each element from `then` where `one` is above `two`, and else from `otherwise`."""

    def emit(_context: Any, builder: Any, _signature: Any, values: Any) -> Any:
        return builder.select(builder.fcmp_ordered(">", *values[:2]), *values[2:])

    return _VECTOR_TYPE(_VECTOR_TYPE, _VECTOR_TYPE, _VECTOR_TYPE, _VECTOR_TYPE), emit


@_primitive
def larger(_context: Any, one: Any, two: Any) -> Any:
    """Takes the larger of two vectors' elements, one by one."""

    def emit(_context: Any, builder: Any, _signature: Any, values: Any) -> Any:
        return builder.select(builder.fcmp_ordered(">", *values), *values)

    return _VECTOR_TYPE(_VECTOR_TYPE, _VECTOR_TYPE), emit


@_primitive
def total(_context: Any, vector: Any) -> Any:
    """Sums a vector's elements."""

    def emit(_context: Any, builder: Any, _signature: Any, values: Any) -> Any:
        vector = values[0]
        half = VECTOR_WIDTH // 2
        while half:
            low = _pick(builder, vector, range(half))
            high = _pick(builder, vector, range(half, 2 * half))
            vector = builder.fadd(low, high)
            half = half // 2
        return builder.extract_element(vector, ir.IntType(32)(0))

    return types.float32(_VECTOR_TYPE), emit
