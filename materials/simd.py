"""Short vectors for kernels, which the processor works on in one instruction (SIMD).

numba vectorises only long loops. Those over a panel or an element are so short that its own
vectorising costs more than it saves. A `Vector` has + − × / with another one or with a number.
LLVM splits it to suit the processor, so the same code runs on x86 and on ARM. A vector that is
carried through a loop should have a power of two as its length, or it is slow.

>>> import numba, numpy as np
>>> @numba.njit
... def sum_of_squares(values):
...     first = load(values, 0, 4)
...     return total(first * first)
>>> sum_of_squares(np.arange(6.0))
14.0
"""

import operator
from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba.core import cgutils, types
from numba.core.typing.templates import AbstractTemplate, infer_global, signature
from numba.extending import intrinsic, lower_builtin, models, register_model

_FLAGS = "contract", "reassoc", "nsz", "arcp"


class Vector(types.Type):
    """The type of `count` floating-point numbers."""

    def __init__(self, dtype: Any, count: int) -> None:
        self.dtype, self.count = dtype, count
        super().__init__(f"Vector({dtype}, {count})")


@register_model(Vector)
class _Model(models.PrimitiveModel):  # type: ignore[misc]
    def __init__(self, manager: Any, kind: Vector) -> None:
        number = manager.lookup(kind.dtype).get_value_type()
        super().__init__(manager, kind, ir.VectorType(number, kind.count))


def _instruction(typer: Callable[..., Any]) -> Any:
    return intrinsic(prefer_literal=True)(typer)


@_instruction
def load(_: Any, array: Any, index: Any, count: Any) -> Any:
    """Read `count` entries of a contiguous array, from a flat index on. `count` is a constant."""
    if array.layout != "C" or not isinstance(count, types.IntegerLiteral):
        return None

    def generate(context: Any, builder: Any, called: Any, values: Any) -> Any:
        address = _address(context, builder, array, values, called.return_type)
        return builder.load(address, align=array.dtype.bitwidth // 8)

    return Vector(array.dtype, count.literal_value)(array, types.intp, count), generate


@_instruction
def store(_: Any, array: Any, index: Any, vector: Any) -> Any:
    """Write a vector into a contiguous array, from a flat index on, in the array's precision."""
    if array.layout != "C":
        return None

    def generate(context: Any, builder: Any, called: Any, values: Any) -> None:
        kind, value = Vector(array.dtype, vector.count), values[2]
        if kind != vector:
            value = builder.fptrunc(value, context.get_value_type(kind))
        address = _address(context, builder, array, values, kind)
        builder.store(value, address, align=array.dtype.bitwidth // 8)

    return types.void(array, types.intp, vector), generate


@_instruction
def prefetch(_: Any, array: Any, index: Any) -> Any:
    """Start to bring an entry into the cache. It is harmless if there is no such entry."""

    def generate(context: Any, builder: Any, called: Any, values: Any) -> None:
        address = _address(context, builder, array, values, types.int8)
        kind = ir.FunctionType(ir.VoidType(), [address.type, *[cgutils.int32_t] * 3])
        function = builder.module.declare_intrinsic("llvm.prefetch", [address.type], kind)
        builder.call(function, [address, *map(cgutils.int32_t, (0, 3, 1))])  # to read, soon, data

    return types.void(array, types.intp), generate


@_instruction
def zeros_like(_: Any, vector: Any) -> Any:
    """Give a vector of zeros."""
    return vector(vector), lambda context, *_: context.get_constant_null(vector)


@_instruction
def total(_: Any, vector: Any) -> Any:
    """Give the sum of a vector's entries."""

    def generate(context: Any, builder: Any, called: Any, values: Any) -> Any:
        zero = context.get_constant(vector.dtype, 0.0)
        return _call(builder, "vector.reduce.fadd", vector, zero, values[0])

    return vector.dtype(vector), generate


@_instruction
def sqrt(_: Any, vector: Any) -> Any:
    """Give the square root of each entry."""
    return vector(vector), lambda _, builder, __, values: _call(builder, "sqrt", vector, *values)


def _address(context: Any, builder: Any, array: Any, values: Any, kind: Any) -> Any:
    data = context.make_array(array)(context, builder, values[0]).data
    pointer = context.get_value_type(kind).as_pointer()
    return builder.bitcast(builder.gep(data, [values[1]]), pointer)


def _call(builder: Any, name: str, vector: Vector, *values: Any) -> Any:
    """Call one of LLVM's functions whose answer has the type of its first argument."""
    kind = ir.FunctionType(values[0].type, [value.type for value in values])
    name = f"llvm.{name}.v{vector.count}f{vector.dtype.bitwidth}"
    function = cgutils.get_or_insert_function(builder.module, kind, name)
    return builder.call(function, values, fastmath=_FLAGS)


def _as_vector(context: Any, builder: Any, value: Any, given: Any, vector: Vector) -> Any:
    if given == vector:
        return value
    value, zeros = context.cast(builder, value, given, vector.dtype), [0] * vector.count
    first = builder.insert_element(context.get_constant_null(vector), value, cgutils.int32_t(0))
    return builder.shuffle_vector(first, first, ir.VectorType(cgutils.int32_t, vector.count)(zeros))


def _define(operation: Callable[..., Any], build: Callable[[Any, Any, Any], Any]) -> None:
    """Let a binary operation take two vectors, or a vector and a number."""

    @infer_global(operation)
    class Typing(AbstractTemplate):  # type: ignore[misc]
        def generic(self, given: Any, _: Any) -> Any:
            vectors = {kind for kind in given if isinstance(kind, Vector)}
            return signature(*vectors, *given) if len(vectors) == 1 else None

    def generate(context: Any, builder: Any, called: Any, values: Any) -> Any:
        pairs = zip(values, called.args, strict=True)
        return build(
            builder, *(_as_vector(context, builder, *own, called.return_type) for own in pairs)
        )

    for kinds in (Vector, Vector), (Vector, types.Number), (types.Number, Vector):
        lower_builtin(operation, *kinds)(generate)


_define(operator.add, lambda builder, a, b: builder.fadd(a, b, flags=_FLAGS))
_define(operator.sub, lambda builder, a, b: builder.fsub(a, b, flags=_FLAGS))
_define(operator.mul, lambda builder, a, b: builder.fmul(a, b, flags=_FLAGS))
_define(operator.truediv, lambda builder, a, b: builder.fdiv(a, b, flags=_FLAGS))
_define(min, lambda builder, a, b: builder.select(builder.fcmp_ordered("<", a, b), a, b))
_define(max, lambda builder, a, b: builder.select(builder.fcmp_ordered(">", a, b), a, b))
