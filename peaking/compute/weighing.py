"""Weighted sums of blue, green and red, by AVX2's products of bytes.

ARM and AVX-512 VBMI part the three colours in an instruction or two. AVX2 needs dozens, and is
better off multiplying them where they lie.
"""

from typing import Any

import numba
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.core.codegen import get_host_cpu_features
from numba.extending import intrinsic

from peaking.compute.vector import Vector, shuffled, spread

_asked = numba.config.CPU_FEATURES
_features = (get_host_cpu_features() if _asked is None else _asked).split(",")
WEIGHS_IN_PLACE = "+avx2" in _features and "+avx512vbmi" not in _features
_WORDS = Vector(types.int16, 16)


def _products(builder: Any, run: Any, lead: int, factors: Any) -> Any:
    """For each four pixels: their blue plus green, and then their red."""
    lanes = [
        lead + 3 * (first + pixel) + channel
        for first in (0, 4)
        for channels in ((0, 1), (2, 2))
        for pixel in range(4)
        for channel in channels
    ]
    kind = ir.FunctionType(ir.VectorType(ir.IntType(16), 16), [run.type] * 2)
    multiply = cgutils.get_or_insert_function(builder.module, kind, "llvm.x86.avx2.pmadd.ub.sw")
    return builder.call(multiply, [shuffled(builder, run, run, lanes), factors])


@intrinsic(prefer_literal=True)
def weighed(typing: Any, first: Any, lead: Any, second: Any, next_lead: Any, weights: Any) -> Any:
    """16 sums, of eight pixels in each of two runs of 32 bytes, which start after their leads.

    A lead of 4 is quickest. The weights add up to 128 at most.
    """
    if not isinstance(lead, types.IntegerLiteral) or not isinstance(
        next_lead, types.IntegerLiteral
    ):
        return None

    def build(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        # Factors are signed bytes, which reach -128 but not 128.
        blue, green, red = (
            builder.and_(builder.neg(weight), weight.type(255))
            for weight in cgutils.unpack_tuple(builder, values[4])
        )
        pair = builder.or_(blue, builder.shl(green, green.type(8)))
        pairs, reds = (spread(context, builder, one, types.int64, _WORDS) for one in (pair, red))
        factors = shuffled(
            builder, pairs, reds, [lane + 16 * (lane >> 2 & 1) for lane in range(16)]
        )
        factors = builder.bitcast(factors, values[0].type)
        a = _products(builder, values[0], lead.literal_value, factors)
        b = _products(builder, values[2], next_lead.literal_value, factors)
        low = [start + lane for start in (0, 16, 8, 24) for lane in range(4)]
        high = [lane + 4 for lane in low]
        sums = builder.add(shuffled(builder, a, b, low), shuffled(builder, a, b, high))
        in_order = [start + lane for start in (0, 8, 4, 12) for lane in range(4)]
        return builder.neg(shuffled(builder, sums, sums, in_order))

    return Vector(types.uint16, 16)(first, lead, second, next_lead, weights), build
