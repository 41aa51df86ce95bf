"""The CPU's prefetch hint, which numba does not offer.

It changes no result. A kernel that knows which entry of a large array it will soon need can go
on working while that entry arrives from main memory.
"""

from typing import Any

from llvmlite import ir
from numba import types
from numba.core.cgutils import get_or_insert_function
from numba.extending import intrinsic


def _prefetch(typing_context: Any, array: Any, index: Any) -> Any:
    """In a kernel, `prefetch(array, index)` starts loading array[index] into the cache."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        data = context.make_array(array)(context, builder, arguments[0]).data
        offset = context.cast(builder, arguments[1], index, types.intp)
        address = builder.bitcast(builder.gep(data, [offset]), ir.IntType(8).as_pointer())
        word = ir.IntType(32)
        prototype = ir.FunctionType(ir.VoidType(), [address.type, word, word, word])
        hint = get_or_insert_function(builder.module, prototype, "llvm.prefetch.p0")
        for_writing, keep_close, as_data = word(1), word(3), word(1)
        builder.call(hint, [address, for_writing, keep_close, as_data])

    return types.void(array, index), emit


prefetch: Any = intrinsic(_prefetch)
