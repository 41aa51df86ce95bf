"""Short SIMD vectors for kernels: WIDTH numbers, called lanes, that one instruction works on.

To read a kernel that uses them, take each vector for a small NumPy array:

    window(a, i)           a[i : i + WIDTH]
    row(a, i)              a[i]
    short_row(a, i, t)     a[i], with as many lanes as the tuple t has items
    take(a, indices, i)    a[indices[i : i + WIDTH]]
    store(a, i, v)         writes v to that window or row
    filled(v, x)           np.full_like(v, x)
    where, anywhere, total np.where, np.any, np.sum

Operators, `min`, `max`, `abs` and `math.sqrt`, `log` and `exp` act lane by lane, and broadcast a
plain number. No index is checked.

The rest of this file teaches numba these operations, through LLVM's generic vectors, which suit
any CPU. The arithmetic follows IEEE 754 and is never fused or reordered, so every CPU gives the
same bits.
"""

import math
import operator
import sys
from collections.abc import Callable
from typing import Any

import numba
import numpy as np
from llvmlite import ir
from numba import types
from numba.core.cgutils import get_or_insert_function
from numba.extending import lower_builtin, models, register_model, type_callable

from repsys.compiled.jit import dispatcher

WIDTH = 8
_CACHE_LINE = 64  # bytes

_intrinsic: Callable[[Any], Any] = numba.extending.intrinsic


def inlined(function: Callable[..., Any]) -> Any:
    """Compile the function into each kernel that calls it. It must allocate no array."""
    return dispatcher(function, allocates=False, forceinline=True, no_cpython_wrapper=True)


def aligned(shape: tuple[int, ...], dtype: type = np.float64, make: Any = np.zeros) -> np.ndarray:
    """An array from `make` that begins on a cache line, where vectors load fastest."""
    size = math.prod(shape) * np.dtype(dtype).itemsize
    memory = make(size + _CACHE_LINE, np.uint8)
    first = -memory.ctypes.data % _CACHE_LINE
    return memory[first : first + size].view(dtype).reshape(shape)


class _Lanes(types.Type):
    """numba's type for a vector of floats, of signed integers or of booleans."""

    def __init__(self, dtype: Any, count: int) -> None:
        self.dtype, self.count = dtype, count
        super().__init__(f"Lanes({count} x {dtype})")


@register_model(_Lanes)
class _Model(models.PrimitiveModel):
    """Tells numba to hold such a value as an LLVM vector."""

    def __init__(self, manager: Any, kind: _Lanes) -> None:
        lane = manager[kind.dtype].get_value_type()
        super().__init__(manager, kind, ir.VectorType(lane, kind.count))


def _common(*arguments: Any) -> Any:
    """The vector type that the arguments share, plain numbers aside, or None if there is none."""
    kinds = {kind for kind in arguments if not isinstance(kind, types.Number)}
    kind = kinds.pop() if len(kinds) == 1 else None
    return kind if isinstance(kind, _Lanes) else None


def _convert(context: Any, builder: Any, value: Any, given: Any, wanted: _Lanes) -> Any:
    """Convert to the `wanted` type: broadcast a number, or change a vector's precision."""
    if isinstance(given, _Lanes):
        if given == wanted:
            return value
        convert = builder.fptrunc if wanted.dtype < given.dtype else builder.fpext
        return convert(value, context.get_value_type(wanted))
    empty = ir.Constant(context.get_value_type(wanted), None)
    number = context.cast(builder, value, given, wanted.dtype)
    first = builder.insert_element(empty, number, ir.IntType(32)(0))
    everywhere = ir.Constant(ir.VectorType(ir.IntType(32), wanted.count), None)
    return builder.shuffle_vector(first, empty, everywhere)


def _define(function: Any, on_floats: Any, on_others: Any = None, is_test: bool = False) -> None:
    """Teach numba a function of two vectors, or of a vector and a number.

    `on_floats` emits its LLVM instruction for floats, and `on_others` for integers and booleans.
    If the function `is_test`, it returns booleans.
    """

    def emitter(kind: Any) -> Any:
        return kind and (on_floats if isinstance(kind.dtype, types.Float) else on_others)

    def typer(a: Any, b: Any) -> Any:
        if emitter(kind := _common(a, b)):
            return _Lanes(types.boolean, kind.count) if is_test else kind

    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        kind, given = _common(*signature.args), zip(values, signature.args, strict=True)
        return emitter(kind)(builder, *(_convert(context, builder, *it, kind) for it in given))

    type_callable(function)(lambda context: typer)
    for pair in ((_Lanes, _Lanes), (_Lanes, types.Number), (types.Number, _Lanes)):
        lower_builtin(function, *pair)(lower)


def _define_unary(function: Any, name: str) -> None:
    """Teach numba a function of floats for which LLVM has an intrinsic."""

    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        kind, lanes = signature.return_type, values[0].type
        full_name = f"llvm.{name}.v{kind.count}f{kind.dtype.bitwidth}"
        prototype = ir.FunctionType(lanes, [lanes])
        return builder.call(get_or_insert_function(builder.module, prototype, full_name), values)

    type_callable(function)(lambda context: lambda value: _common(value))
    lower_builtin(function, _Lanes)(lower)


def _compare(method: Any, symbol: str) -> Any:
    return lambda builder, a, b: method(builder, symbol, a, b)


def _prefer(symbol: str) -> Any:
    """Emits `a if a < b else b`, or the same with another comparison."""
    return lambda builder, a, b: builder.select(builder.fcmp_ordered(symbol, a, b), a, b)


_IR = ir.IRBuilder
for _name, *_emitters in (
    ("add", _IR.fadd, _IR.add),
    ("sub", _IR.fsub, _IR.sub),
    ("mul", _IR.fmul, _IR.mul),
    ("truediv", _IR.fdiv, None),
    ("and", None, _IR.and_),
    ("or", None, _IR.or_),
    ("xor", None, _IR.xor),
):
    _define(getattr(operator, f"__{_name}__"), *_emitters)
    _define(getattr(operator, f"__i{_name}__"), *_emitters)
for _name, _symbol in {"lt": "<", "gt": ">", "ge": ">=", "eq": "==", "ne": "!="}.items():
    _test = getattr(operator, _name)
    _define(_test, _compare(_IR.fcmp_ordered, _symbol), _compare(_IR.icmp_signed, _symbol), True)
_define(min, _prefer("<"))
_define(max, _prefer(">"))
for _function, _name in ((abs, "fabs"), (math.sqrt, "sqrt"), (math.log, "log"), (math.exp, "exp")):
    _define_unary(_function, _name)


def _address(context: Any, builder: Any, kinds: Any, values: Any, count: int) -> Any:
    """A pointer to `count` numbers at array[index]. A 2-D array must have so many columns."""
    array, index = kinds[:2]
    offset = context.cast(builder, values[1], index, types.intp)
    if array.ndim == 2:
        offset = builder.mul(offset, offset.type(count))
    first = builder.gep(context.make_array(array)(context, builder, values[0]).data, [offset])
    lanes = ir.VectorType(context.get_data_type(array.dtype), count)
    return builder.bitcast(first, lanes.as_pointer())


def _load(array: Any, index: Any, count: int) -> Any:
    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.load(_address(context, builder, signature.args, values, count), align=1)

    return (_Lanes(array.dtype, count)(array, index), emit) if array.layout == "C" else None


@_intrinsic
def row(typing_context: Any, array: Any, index: Any) -> Any:
    """`row(array, i)`: array[i], as WIDTH lanes if the array is 2-D, and as one lane if 1-D."""
    return _load(array, index, WIDTH if array.ndim == 2 else 1)


@_intrinsic
def short_row(typing_context: Any, array: Any, index: Any, columns: Any) -> Any:
    """`short_row(array, i, columns)`: array[i], where the tuple has an item for each column."""
    signature, emit = _load(array, index, len(columns))
    return signature.return_type(array, index, columns), emit


@_intrinsic
def window(typing_context: Any, array: Any, index: Any) -> Any:
    """`window(array, i)`: array[i : i + WIDTH]."""
    return _load(array, index, WIDTH)


@_intrinsic
def take(typing_context: Any, array: Any, indices: Any, first: Any) -> Any:
    """`take(array, indices, i)`: array[indices[i : i + WIDTH]], for indices of 32 bits."""
    kind = _Lanes(array.dtype, WIDTH)

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        data = context.make_array(array)(context, builder, values[0]).data
        word, vector = ir.IntType(64), ir.Constant(context.get_value_type(kind), None)
        start = _address(context, builder, (indices, first), values[1:], WIDTH)
        pairs = builder.bitcast(start, word.as_pointer())
        # Loads are the bottleneck, so each one fetches two indices.
        for lane in range(0, WIDTH, 2):
            pair = builder.load(builder.gep(pairs, [word(lane // 2)]), align=1)
            halves = builder.and_(pair, word(2**32 - 1)), builder.lshr(pair, word(32))
            for k, index in enumerate(halves if sys.byteorder == "little" else halves[::-1], lane):
                number = builder.load(builder.gep(data, [index]))
                vector = builder.insert_element(vector, number, ir.IntType(32)(k))
        return vector

    fits = array.layout == indices.layout == "C" and indices.dtype == types.uint32
    return (kind(array, indices, first), emit) if fits else None


@_intrinsic
def store(typing_context: Any, array: Any, index: Any, vector: Any) -> Any:
    """`store(array, i, vector)`: overwrite that row or window, in the array's precision."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> None:
        address = _address(context, builder, signature.args, values, vector.count)
        lanes = _convert(context, builder, values[2], vector, _Lanes(array.dtype, vector.count))
        builder.store(lanes, address, align=1)

    return (types.void(array, index, vector), emit) if array.layout == "C" else None


@_intrinsic
def filled(typing_context: Any, like: Any, value: Any) -> Any:
    """`filled(like, value)`: a number, or a vector of floats, converted to the type of `like`."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return _convert(context, builder, values[1], value, like)

    return like(like, value), emit


@_intrinsic
def where(typing_context: Any, mask: Any, yes: Any, no: Any) -> Any:
    """`where(mask, yes, no)`, as in NumPy. One of the two must be a vector."""
    kind = _common(yes, no)

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        given = zip(values[1:], (yes, no), strict=True)
        return builder.select(values[0], *(_convert(context, builder, *it, kind) for it in given))

    return kind and (kind(mask, yes, no), emit)


@_intrinsic
def anywhere(typing_context: Any, mask: Any) -> Any:
    """`anywhere(mask)`: whether any lane is true."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        bits = builder.bitcast(values[0], ir.IntType(mask.count))
        return builder.icmp_unsigned("!=", bits, bits.type(0))

    return types.boolean(mask), emit


@_intrinsic
def total(typing_context: Any, vector: Any) -> Any:
    """`total(vector)`: the sum of the lanes, added pairwise in a fixed order."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        lanes = [builder.extract_element(values[0], ir.IntType(32)(k)) for k in range(vector.count)]
        add = builder.fadd if isinstance(vector.dtype, types.Float) else builder.add
        while half := len(lanes) // 2:
            lanes = [*map(add, lanes[:half], lanes[half:]), *lanes[2 * half :]]
        return context.cast(builder, lanes[0], vector.dtype, types.float64)

    return types.float64(vector), emit
