"""Moving a frame's worth of bytes, where the time goes to memory and not to arithmetic."""

from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

from peaking.compute.simd import load, span
from peaking.jit import inlined

LINE = 64  # bytes of a cache line


@intrinsic
def copy_bytes(typing: Any, source: Any, start: Any, target: Any, to: Any, count: Any) -> Any:
    """Copy exactly `count` bytes, at least one, between two byte arrays."""
    if not target.mutable or not source.dtype == target.dtype == types.uint8:
        return None

    def build(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        first = span(context, builder, signature.args[:2], values[:2], values[4])
        second = span(context, builder, signature.args[2:4], values[2:4], values[4])
        cgutils.raw_memcpy(builder, second, first, values[4], 1)
        return context.get_dummy_value()

    return types.none(source, types.intp, target, types.intp, types.intp), build


@intrinsic
def prefetch(typing: Any, array: Any, at: Any) -> Any:
    """Ask for an item's cache line ahead of its use. It may lie outside the array."""

    def build(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        data = context.make_array(array)(context, builder, values[0]).data
        pointer = builder.bitcast(builder.gep(data, [values[1]]), cgutils.voidptr_t)
        kind = ir.FunctionType(ir.VoidType(), [pointer.type, *[cgutils.int32_t] * 3])
        function = cgutils.get_or_insert_function(builder.module, kind, "llvm.prefetch.p0")
        builder.call(function, [pointer, *map(cgutils.int32_t, (0, 3, 1))])  # read, keep, data
        return context.get_dummy_value()

    return types.none(array, types.intp), build


@intrinsic
def _stream_line(typing: Any, array: Any, at: Any, line: Any) -> Any:
    def build(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        pointer = span(context, builder, signature.args, values, cgutils.intp_t(LINE))
        pointer = builder.bitcast(pointer, values[2].type.as_pointer())
        hint = builder.module.add_metadata([cgutils.int32_t(1)])
        builder.store(values[2], pointer, align=LINE).set_metadata("nontemporal", hint)
        return context.get_dummy_value()

    return types.none(array, types.intp, line), build


@intrinsic
def finish_streaming(typing: Any) -> Any:
    """Make what was streamed visible to other threads."""

    def build(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        builder.fence("seq_cst")
        return context.get_dummy_value()

    return types.none(), build


@inlined
def stream_bytes(source: np.ndarray, start: int, target: np.ndarray, to: int, count: int) -> None:
    """Copy past the cache: the target is not read first, and evicts nothing."""
    head = min(-(np.int64(target.ctypes.data) + to) % LINE, count)
    tail = count - (count - head) % LINE
    if head:
        copy_bytes(source, start, target, to, head)
    for at in range(head, tail, LINE):
        _stream_line(target, to + at, load(source, start + at, LINE))
    if tail < count:
        copy_bytes(source, start + tail, target, to + tail, count - tail)
