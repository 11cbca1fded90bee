"""A numba type for a fixed number of lanes, with the usual operators.

numba widens small integers to 64 bits, and its loop vectoriser gives up on skipping, shuffling
and saturating. These are LLVM's own vectors, which it splits to fit any processor: AVX-512, SSE2
or NEON. Lanes keep their type and wrap around; a scalar operand goes to every lane.
"""

import operator
from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.extending import lower_builtin, models, register_model, type_callable

Lanes = Any  # a vector, in the annotations of kernels


class Vector(types.Type):
    def __init__(self, dtype: Any, count: int) -> None:
        self.dtype, self.count = dtype, count
        self.is_float = isinstance(dtype, types.Float)
        self.is_signed = getattr(dtype, "signed", False)
        super().__init__(f"Vector({dtype}, {count})")


@register_model(Vector)
class _VectorModel(models.PrimitiveModel):
    def __init__(self, manager: Any, vector: Vector) -> None:
        lane = manager.lookup(vector.dtype).get_value_type()
        super().__init__(manager, vector, ir.VectorType(lane, vector.count))


def shuffled(builder: Any, first: Any, second: Any, lanes: Any) -> Any:
    """The chosen lanes of two LLVM vectors laid end to end."""
    order = [ir.IntType(32)(lane) for lane in lanes]
    return builder.shuffle_vector(first, second, ir.VectorType(ir.IntType(32), len(order))(order))


def spread(context: Any, builder: Any, value: Any, kind: Any, vector: Vector) -> Any:
    """`value` itself if it is a vector, or else that scalar in every lane."""
    if isinstance(kind, Vector):
        return value
    empty = context.get_value_type(vector)(ir.Undefined)
    scalar = context.cast(builder, value, kind, vector.dtype)
    first = builder.insert_element(empty, scalar, ir.IntType(32)(0))
    return shuffled(builder, first, empty, [0] * vector.count)


def common(*kinds: Any) -> Vector | None:
    """The one vector type among operands that are otherwise numbers."""
    vectors = {kind for kind in kinds if not isinstance(kind, types.Number)}
    found = vectors.pop() if len(vectors) == 1 else None
    return found if isinstance(found, Vector) else None


def compared(builder: Any, symbol: str, left: Any, right: Any, vector: Vector) -> Any:
    if vector.is_float:
        return builder.fcmp_ordered(symbol, left, right)
    compare = builder.icmp_signed if vector.is_signed else builder.icmp_unsigned
    return compare(symbol, left, right)


def _define(function: Any, build: Callable[..., Any], gives_flags: bool = False) -> None:
    @type_callable(function)
    def _typing(context: Any) -> Any:
        def result(left: Any, right: Any) -> Vector | None:
            vector = common(left, right)
            return Vector(types.boolean, vector.count) if vector and gives_flags else vector

        return result

    @lower_builtin(function, Vector, Vector)
    @lower_builtin(function, Vector, types.Number)
    @lower_builtin(function, types.Number, Vector)
    def _lowering(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        vector = common(*signature.args)
        assert vector
        pairs = zip(values, signature.args, strict=True)
        return build(builder, *(spread(context, builder, *pair, vector) for pair in pairs), vector)


def _instruction(unsigned: str = "", signed: str = "", floating: str = "") -> Callable[..., Any]:
    def build(builder: Any, left: Any, right: Any, vector: Vector) -> Any:
        name = floating if vector.is_float else (vector.is_signed and signed) or unsigned
        return getattr(builder, name)(left, right)

    return build


def _comparison(symbol: str) -> Callable[..., Any]:
    return lambda builder, *operands: compared(builder, symbol, *operands)


for _name, _build in {
    "add": _instruction("add", floating="fadd"),
    "sub": _instruction("sub", floating="fsub"),
    "mul": _instruction("mul", floating="fmul"),
    "truediv": _instruction(floating="fdiv"),
    "and": _instruction("and_"),
    "or": _instruction("or_"),
    "xor": _instruction("xor"),
    "lshift": _instruction("shl"),
    "rshift": _instruction("lshr", signed="ashr"),
}.items():
    _define(getattr(operator, f"__{_name}__"), _build)
    _define(getattr(operator, f"__i{_name}__"), _build)

for _name, _symbol in dict(lt="<", le="<=", gt=">", ge=">=", eq="==", ne="!=").items():  # noqa: C408
    _define(getattr(operator, _name), _comparison(_symbol), gives_flags=True)
