"""How kernels are compiled."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
import numpy as np
from llvmlite import ir
from numba.core import cgutils
from numba.extending import intrinsic

from ctsim.kernel_cache import KernelCache
from ctsim.kernel_parts import PartCompiler

Function = TypeVar("Function", bound=Callable[..., Any])

# Casts within a kernel. A part is compiled once for each type that it is called with.
signed = cast(Callable[[Any], int], np.int64)
unsigned = cast(Callable[[Any], int], np.uint32)

_AS_A_PART = {
    "_nrt": False,
    "no_cpython_wrapper": True,
    "pipeline_class": PartCompiler,
}


def kernel(function: Function) -> Function:
    """Compile a function that may allocate arrays. It releases the GIL, and is cached on disk."""
    return _compile(function, cached=True)


def loop(function: Function) -> Function:
    """Like `kernel`, but it cannot allocate, and so spends no time counting references."""
    return _compile(function, cached=True, _nrt=False)


def step(function: Function) -> Function:
    """A part of a `loop`, to be called from compiled code alone. Only a constant index may be
    negative in it."""
    return _compile(function, cached=False, **_AS_A_PART)


def inline(function: Function) -> Function:
    """A small `step` that is merged into its callers."""
    return _compile(function, cached=False, forceinline=True, **_AS_A_PART)


@intrinsic
def prefetch(context: Any, array: Any, index: Any) -> Any:
    """`prefetch(array, index)` starts to fetch an item from memory. Any index is harmless."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        data = context.make_array(array)(context, builder, arguments[0]).data
        offset = context.cast(builder, arguments[1], index, numba.intp)
        address = builder.bitcast(builder.gep(data, [offset]), cgutils.voidptr_t)
        whole = ir.IntType(32)
        kind = ir.FunctionType(ir.VoidType(), [cgutils.voidptr_t, whole, whole, whole])
        function = cgutils.get_or_insert_function(builder.module, kind, "llvm.prefetch.p0")
        # For reading, into every level of cache, as data.
        builder.call(function, [address, whole(0), whole(3), whole(1)])

    return numba.void(array, index), generate


@intrinsic
def copy_record(context: Any, record: Any, to: Any) -> Any:
    """`copy_record(record, to)` in one move. An assignment may compile to a byte at a time."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        cgutils.raw_memmove(builder, arguments[1], arguments[0], cgutils.intp_t(1), record.size)

    return (numba.void(record, to), generate) if record == to else None


def _compile(function: Function, *, cached: bool, **options: Any) -> Function:
    compiled = numba.njit(nogil=True, error_model="numpy", no_cfunc_wrapper=True, **options)(
        function
    )
    # Otherwise it is compiled again for each constant that it is called with.
    for_call = compiled.get_call_template
    compiled.get_call_template = lambda given, named: for_call(
        tuple(map(numba.types.unliteral, given)), named
    )
    if cached:
        compiled._cache = KernelCache(compiled)
    return cast(Function, compiled)
