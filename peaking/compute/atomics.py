"""What threads need to share tasks from inside a kernel."""

import platform
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

from peaking.compute.simd import span


def _item(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    return span(context, builder, signature.args, values, cgutils.intp_t(1))


@intrinsic
def read_counter(typing: Any, counters: Any, at: Any) -> Any:
    """All that a thread wrote before it raised the counter can be read after this."""

    def build(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.load_atomic(_item(context, builder, signature, values), "acquire", 8)

    return types.int64(counters, types.intp), build


@intrinsic
def raise_counter(typing: Any, counters: Any, at: Any) -> Any:
    def build(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        item = _item(context, builder, signature, values)
        return builder.atomic_rmw("add", item, ir.IntType(64)(1), "acq_rel")

    return types.int64(counters, types.intp), build


@intrinsic
def claim(typing: Any, counters: Any, at: Any, number: Any) -> Any:
    """Raise a counter if it still stands at `number`, and say whether it did."""

    def build(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        item, following = (
            _item(context, builder, signature, values),
            builder.add(values[2], values[2].type(1)),
        )
        outcome = builder.cmpxchg(item, values[2], following, "acq_rel", "acquire")
        return builder.extract_value(outcome, 1)

    return types.boolean(counters, types.intp, types.int64), build


@intrinsic
def relax(typing: Any) -> Any:
    """Tell the processor that this loop only waits, so that a sibling thread gets the core."""

    def build(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        if platform.machine().lower() in ("x86_64", "amd64"):
            kind = ir.FunctionType(ir.VoidType(), [])
            pause = cgutils.get_or_insert_function(builder.module, kind, "llvm.x86.sse2.pause")
            builder.call(pause, [])
        return context.get_dummy_value()

    return types.none(), build


@intrinsic
def call_step(typing: Any, address: Any, job: Any, index: Any, space: Any) -> Any:
    """Call the kernel at `address`, which was compiled for exactly these types."""

    def build(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        convention, kinds = context.call_conv, signature.args[1:]
        kind = convention.get_function_type(types.none, kinds)
        step = builder.inttoptr(values[0], kind.as_pointer())
        status, _ = convention.call_function(builder, step, types.none, kinds, values[1:])
        with cgutils.if_unlikely(builder, status.is_error):
            convention.return_status_propagate(builder, status)
        return context.get_dummy_value()

    return types.none(types.int64, job, types.intp, space), build
