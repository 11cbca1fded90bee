"""What kernels do with vectors beyond operators. Lane counts and steps must be constants."""

from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

from peaking.compute.vector import Vector, common, compared, shuffled, spread

_intrinsic = intrinsic(prefer_literal=True)


def span(context: Any, builder: Any, kinds: Any, values: Any, count: Any) -> Any:
    """Where `count` items start in a contiguous array, which is indexed as if flat."""
    array = context.make_array(kinds[0])(context, builder, values[0])
    at = context.cast(builder, values[1], kinds[1], types.intp)
    if context.enable_boundscheck:
        for end in (at, builder.add(at, builder.sub(count, at.type(1)))):
            cgutils.do_boundscheck(context, builder, end, array.nitems)
    return builder.gep(array.data, [at], inbounds=True)


def _pointer(context: Any, builder: Any, signature: Any, values: Any, vector: Vector) -> Any:
    pointer = span(context, builder, signature.args, values, cgutils.intp_t(vector.count))
    return builder.bitcast(pointer, context.get_value_type(vector).as_pointer())


def _llvm(builder: Any, name: str, vector: Vector, *values: Any) -> Any:
    suffix = f"v{vector.count}{'f' if vector.is_float else 'i'}{vector.dtype.bitwidth}"
    kind = ir.FunctionType(values[0].type, [value.type for value in values])
    function = cgutils.get_or_insert_function(builder.module, kind, f"llvm.{name}.{suffix}")
    return builder.call(function, values)


@_intrinsic
def load(typing: Any, array: Any, at: Any, count: Any) -> Any:
    if array.layout != "C" or not isinstance(count, types.IntegerLiteral):
        return None
    vector = Vector(array.dtype, count.literal_value)

    def build(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.load(_pointer(context, builder, signature, values, vector), align=1)

    return vector(array, at, count), build


@_intrinsic
def store(typing: Any, array: Any, at: Any, vector: Any) -> Any:
    if array.layout != "C" or not array.mutable or array.dtype != vector.dtype:
        return None

    def build(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        builder.store(values[2], _pointer(context, builder, signature, values, vector), align=1)
        return context.get_dummy_value()

    return types.none(array, at, vector), build


@_intrinsic
def filled(typing: Any, value: Any, dtype: Any, count: Any) -> Any:
    if not isinstance(count, types.IntegerLiteral):
        return None
    vector = Vector(dtype.dtype, count.literal_value)
    return vector(value, dtype, count), lambda c, b, _, v: spread(c, b, v[0], value, vector)


@_intrinsic
def lane_numbers(typing: Any, like: Any) -> Any:
    """0, 1, 2, ... in a vector like the one given."""

    def build(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return values[0].type([values[0].type.element(lane) for lane in range(like.count)])

    return like(like), build


@_intrinsic
def cast(typing: Any, vector: Any, dtype: Any) -> Any:
    """Convert each lane as C would. A true flag becomes 1."""
    result = Vector(dtype.dtype, vector.count)

    def build(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        kind = context.get_value_type(result)
        if kind == values[0].type:
            return values[0]
        if result.is_float:
            convert = builder.sitofp if vector.is_signed else builder.uitofp
        elif vector.is_float:
            convert = builder.fptosi if result.is_signed else builder.fptoui
        elif kind.element.width < values[0].type.element.width:
            convert = builder.trunc
        else:
            convert = builder.sext if vector.is_signed else builder.zext
        return convert(values[0], kind)

    return result(vector, dtype), build


@_intrinsic
def where(typing: Any, flags: Any, yes: Any, no: Any) -> Any:
    vector = common(yes, no)

    def build(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        assert vector
        chosen = spread(context, builder, values[1], yes, vector)
        return builder.select(values[0], chosen, spread(context, builder, values[2], no, vector))

    return (vector(flags, yes, no), build) if vector else None


def _pairwise(unsigned: str, signed: str = "", float_order: str = "") -> Any:
    def function(typing: Any, left: Any, right: Any) -> Any:
        vector = common(left, right)

        def build(context: Any, builder: Any, signature: Any, values: Any) -> Any:
            assert vector
            first = spread(context, builder, values[0], left, vector)
            second = spread(context, builder, values[1], right, vector)
            if vector.is_float:
                flags = compared(builder, float_order, first, second, vector)
                return builder.select(flags, first, second)
            return _llvm(builder, signed if vector.is_signed else unsigned, vector, first, second)

        return (vector(left, right), build) if vector else None

    return _intrinsic(function)


minimum = _pairwise("umin", "smin", "<")
maximum = _pairwise("umax", "smax", ">")
saturating_add = _pairwise("uadd.sat", "sadd.sat")
saturating_sub = _pairwise("usub.sat", "ssub.sat")


@_intrinsic
def absolute(typing: Any, vector: Any) -> Any:
    def build(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        if vector.is_float:
            return _llvm(builder, "fabs", vector, values[0])
        return _llvm(builder, "abs", vector, values[0], cgutils.false_bit)

    return vector(vector), build


@_intrinsic
def root(typing: Any, vector: Any) -> Any:
    return vector(vector), lambda _, builder, __, values: _llvm(builder, "sqrt", vector, values[0])


@_intrinsic
def total(typing: Any, vector: Any) -> Any:
    """The sum of a vector of floats."""

    def build(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        lanes, count = values[0], vector.count
        while count > 1:
            count //= 2
            upper = shuffled(builder, lanes, lanes, range(count, 2 * count))
            lanes = builder.fadd(shuffled(builder, lanes, lanes, range(count)), upper)
        return builder.extract_element(lanes, cgutils.int32_t(0))

    return vector.dtype(vector), build


@_intrinsic
def pick(typing: Any, vector: Any, start: Any, step: Any) -> Any:
    """`vector[start::step]`."""
    if not isinstance(start, types.IntegerLiteral) or not isinstance(step, types.IntegerLiteral):
        return None
    lanes = range(start.literal_value, vector.count, step.literal_value)
    result = Vector(vector.dtype, len(lanes))
    return result(vector, start, step), lambda _, b, __, v: shuffled(b, v[0], v[0], lanes)


@_intrinsic
def joined(typing: Any, first: Any, second: Any) -> Any:
    """Two vectors laid end to end."""
    result = Vector(first.dtype, 2 * first.count)
    return result(first, second), lambda _, b, __, v: shuffled(b, v[0], v[1], range(result.count))


@_intrinsic
def viewed(typing: Any, vector: Any, dtype: Any) -> Any:
    """The same bits, as lanes of another type."""
    result = Vector(dtype.dtype, vector.count * vector.dtype.bitwidth // dtype.dtype.bitwidth)
    return result(vector, dtype), lambda c, b, _, v: b.bitcast(v[0], c.get_value_type(result))


@_intrinsic
def backward(typing: Any, vector: Any) -> Any:
    lanes = range(vector.count)[::-1]
    return vector(vector), lambda _, b, __, v: shuffled(b, v[0], v[0], lanes)


@_intrinsic
def looked_up(typing: Any, table: Any, places: Any) -> Any:
    """`table[places]`, for 16 bytes, in one instruction."""

    def build(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        if builder.module.triple.startswith(("aarch64", "arm64")):  # LLVM finds only x86's itself
            return _llvm(builder, "aarch64.neon.tbl1", table, *values)
        result = values[0]
        for lane in map(cgutils.int32_t, range(table.count)):
            item = builder.extract_element(values[0], builder.extract_element(values[1], lane))
            result = builder.insert_element(result, item, lane)
        return result

    return table(table, places), build


@_intrinsic
def every_third(typing: Any, first: Any, second: Any, third: Any, start: Any) -> Any:
    """`[start::3]` of three vectors laid end to end. (One long vector would compile badly.)"""
    if not isinstance(start, types.IntegerLiteral):
        return None

    def build(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        both = range(2 * first.count)
        head = shuffled(builder, values[0], values[1], both)
        tail = shuffled(builder, values[2], values[2], both)
        return shuffled(builder, head, tail, range(start.literal_value, 3 * first.count, 3))

    return first(first, second, third, start), build


@_intrinsic
def stretched(typing: Any, vector: Any, times: Any, part: Any) -> Any:
    """One of the `times` equal parts of `repeat(vector, times)`."""
    if not isinstance(times, types.IntegerLiteral) or not isinstance(part, types.IntegerLiteral):
        return None
    first = part.literal_value * vector.count
    lanes = [(first + lane) // times.literal_value for lane in range(vector.count)]
    return vector(vector, times, part), lambda _, b, __, v: shuffled(b, v[0], v[0], lanes)


@_intrinsic
def repeat(typing: Any, vector: Any, times: Any) -> Any:
    """Each lane `times` times in a row."""
    if not isinstance(times, types.IntegerLiteral):
        return None
    lanes = [lane for lane in range(vector.count) for _ in range(times.literal_value)]
    result = Vector(vector.dtype, len(lanes))
    return result(vector, times), lambda _, b, __, v: shuffled(b, v[0], v[0], lanes)


@_intrinsic
def bits(typing: Any, flags: Any) -> Any:
    """Up to 64 flags as the bits of one number, the first lane lowest."""

    def build(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.zext(builder.bitcast(values[0], ir.IntType(flags.count)), ir.IntType(64))

    return types.int64(flags), build


@_intrinsic
def packed(typing: Any, flags: Any) -> Any:
    """Flags as bytes of eight, the first lane lowest."""
    result = Vector(types.uint8, flags.count // 8)
    return result(flags), lambda c, b, _, v: b.bitcast(v[0], c.get_value_type(result))


@_intrinsic
def lowest_bit(typing: Any, number: Any) -> Any:
    """The place of the lowest set bit of a number other than 0."""
    return types.int64(types.int64), lambda _, b, __, v: b.cttz(v[0], cgutils.true_bit)


@_intrinsic
def set_bits(typing: Any, number: Any) -> Any:
    """How many bits of a number are set."""
    return types.int64(types.int64), lambda _, builder, __, values: builder.ctpop(values[0])
