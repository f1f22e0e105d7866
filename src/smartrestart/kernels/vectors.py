"""Integer vectors as Numba values.

Everything here emits generic LLVM vector IR, which LLVM splits to fit AVX-512, AVX2, NEON or
plain SSE2. So one source serves every CPU, and gives the same bits on each (little-endian).
A comparison yields `Bits`, an integer with one bit per lane, which is how samples are packed.
"""

import operator
from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, models, overload, register_model

from smartrestart.kernels.compiling import INLINED


class Vector(types.Type):
    def __init__(self, element: Any, lanes: int) -> None:
        self.element, self.lanes = element, lanes
        super().__init__(f"Vector({element} x {lanes})")

    @property
    def llvm(self) -> Any:
        return ir.VectorType(ir.IntType(self.element.bitwidth), self.lanes)


class Bits(types.Type):
    """An unsigned integer of any width; bit i belongs to lane i."""

    def __init__(self, lanes: int) -> None:
        self.lanes = lanes
        super().__init__(f"Bits({lanes})")

    @property
    def llvm(self) -> Any:
        return ir.IntType(self.lanes)


@register_model(Vector)
@register_model(Bits)
class _InRegisters(models.PrimitiveModel):
    def __init__(self, manager: Any, numba_type: Any) -> None:
        super().__init__(manager, numba_type, numba_type.llvm)


def emits(result: Any, arguments: tuple[Any, ...], emit: Callable[..., Any]) -> tuple[Any, Any]:
    """What `@intrinsic` expects, from a function of the IR builder and the argument values."""
    return result(*arguments), lambda context, builder, _, values: emit(builder, *values)


def resize(builder: Any, value: Any, target: Any) -> Any:
    """Zero-extend or truncate an integer."""
    if value.type.width == target.width:
        return value
    return (builder.zext if value.type.width < target.width else builder.trunc)(value, target)


def _shuffle(builder: Any, first: Any, second: Any, indices: Any) -> Any:
    order = list(indices)
    return builder.shuffle_vector(first, second, ir.VectorType(ir.IntType(32), len(order))(order))


def _broadcast(builder: Any, value: Any, vector: Any) -> Any:
    if isinstance(value.type, ir.VectorType):
        return value
    element = resize(builder, value, vector.element)
    first = builder.insert_element(vector(ir.Undefined), element, ir.IntType(32)(0))
    return _shuffle(builder, first, first, [0] * vector.count)


def _address(context: Any, builder: Any, array_type: Any, values: Any, pointee: Any) -> Any:
    data = context.make_array(array_type)(context, builder, values[0]).data
    return builder.bitcast(builder.gep(data, [values[1]]), pointee.as_pointer())


@intrinsic(prefer_literal=True)
def load(_: Any, array: Any, start: Any, lanes: Any) -> Any:
    """Elements of a contiguous array from flat index `start`; bounds are not checked.

    `lanes` is a literal, or a tuple of that length: Numba compiles once per tuple length.
    """
    count = len(lanes) if isinstance(lanes, types.UniTuple) else getattr(lanes, "literal_value", 0)
    vector = Vector(array.dtype, count)

    def emit(context: Any, builder: Any, _: Any, values: Any) -> Any:
        return builder.load(_address(context, builder, array, values, vector.llvm), align=1)

    return (vector(array, types.intp, lanes), emit) if count else None


@intrinsic
def store(_: Any, array: Any, start: Any, value: Any) -> Any:
    """Write a vector or `Bits` into a contiguous array from flat index `start`, unchecked."""

    def emit(context: Any, builder: Any, _: Any, values: Any) -> None:
        builder.store(values[2], _address(context, builder, array, values, value.llvm), align=1)

    return types.none(array, types.intp, value), emit


@intrinsic
def as_bits(_: Any, word: Any) -> Any:
    """A machine word as a lane mask."""
    return emits(Bits(word.bitwidth), (word,), lambda builder, value: value)


@intrinsic
def fill(_: Any, like: Any, value: Any) -> Any:
    """A vector of the same shape as `like` with `value` in every lane."""
    return emits(like, (like, value), lambda builder, _, x: _broadcast(builder, x, like.llvm))


@intrinsic
def select(_: Any, mask: Any, chosen: Any, other: Any) -> Any:
    """Lane by lane, `chosen` where the mask's bit is set and `other` elsewhere."""

    def emit(builder: Any, bits: Any, a: Any, b: Any) -> Any:
        flags = builder.bitcast(bits, ir.VectorType(ir.IntType(1), mask.lanes))
        return builder.select(flags, a, b)

    return emits(chosen, (mask, chosen, other), emit) if mask.lanes == chosen.lanes else None


@intrinsic
def choose(_: Any, condition: Any, chosen: Any, other: Any) -> Any:
    """`chosen if condition else other` without a branch, for conditions that are coin flips."""

    def emit(builder: Any, flag: Any, a: Any, b: Any) -> Any:
        choice = builder.select(flag, a, b)
        choice.set_metadata("unpredictable", builder.module.add_metadata([]))
        return choice

    return emits(chosen, (types.boolean, chosen, chosen), emit)


@intrinsic
def rarely(_: Any, condition: Any) -> Any:
    """`condition`, with a hint that keeps its branch out of the hot path."""

    def emit(builder: Any, flag: Any) -> Any:
        signature = ir.FunctionType(flag.type, [flag.type] * 2)
        expect = builder.module.declare_intrinsic("llvm.expect", [flag.type], signature)
        return builder.call(expect, [flag, flag.type(0)])

    return emits(types.boolean, (types.boolean,), emit)


@intrinsic
def high_halves(_: Any, vector: Any) -> Any:
    """The upper 16 bits of each 32-bit lane."""

    def emit(builder: Any, value: Any) -> Any:
        split = builder.bitcast(value, Vector(types.uint16, 2 * vector.lanes).llvm)
        return _shuffle(builder, split, split, range(1, 2 * vector.lanes, 2))

    return emits(Vector(types.uint16, vector.lanes), (vector,), emit)


@intrinsic
def any_below(_: Any, vector: Any, bound: Any) -> Any:
    """Whether any unsigned lane is below `bound`; one comparison, as those are slow."""

    def emit(builder: Any, value: Any, limit: Any) -> Any:
        while (count := value.type.count) * vector.element.bitwidth > 512:
            low = _shuffle(builder, value, value, range(count // 2))
            high = _shuffle(builder, value, value, range(count // 2, count))
            value = builder.select(builder.icmp_unsigned("<", low, high), low, high)
        below = builder.icmp_unsigned("<", value, _broadcast(builder, limit, value.type))
        bits = builder.bitcast(below, ir.IntType(count))
        return builder.icmp_unsigned("!=", bits, bits.type(0))

    return emits(types.boolean, (vector, bound), emit)


@intrinsic
def concatenate(_: Any, first: Any, second: Any) -> Any:
    both = Vector(first.element, 2 * first.lanes)
    return emits(both, (first, first), lambda b, x, y: _shuffle(b, x, y, range(both.lanes)))


@intrinsic
def reinterpret(_: Any, vector: Any, element: Any) -> Any:
    """The same bits as lanes of the NumPy integer type `element`."""
    lanes = vector.lanes * vector.element.bitwidth // element.dtype.bitwidth
    result = Vector(element.dtype, lanes)
    return emits(result, (vector, element), lambda b, value, _: b.bitcast(value, result.llvm))


def _define(function: Any, emit: Callable[..., Any], *, compares: bool = False) -> None:
    """Give `function` its lane-wise meaning; a scalar right operand applies to every lane."""

    @intrinsic
    def operation(_: Any, left: Any, right: Any) -> Any:
        def emit_operation(builder: Any, a: Any, b: Any) -> Any:
            b = (_broadcast if isinstance(left, Vector) else resize)(builder, b, left.llvm)
            result = emit(builder, a, b, isinstance(left, Vector) and left.element.signed)
            return builder.bitcast(result, ir.IntType(left.lanes)) if compares else result

        return emits(Bits(left.lanes) if compares else left, (left, right), emit_operation)

    @overload(function, strict=False, jit_options=INLINED)
    def implement(left: Any, right: Any) -> Any:
        if isinstance(left, Vector | Bits) and (right == left or isinstance(right, types.Integer)):
            return lambda left, right: operation(left, right)
        return None


def _lane_wise(emit: Callable[..., Any]) -> Callable[[Any, Any], Any]:
    def function(left: Any, right: Any) -> Any:
        raise NotImplementedError("vectors exist in compiled code only")

    _define(function, emit)
    return function


def _compare(builder: Any, relation: str, a: Any, b: Any, signed: bool) -> Any:
    return (builder.icmp_signed if signed else builder.icmp_unsigned)(relation, a, b)


def _add_saturating(builder: Any, a: Any, b: Any, signed: bool) -> Any:
    name = f"llvm.{'s' if signed else 'u'}add.sat.v{a.type.count}i{a.type.element.width}"
    signature = ir.FunctionType(a.type, [a.type] * 2)
    return builder.call(cgutils.get_or_insert_function(builder.module, signature, name), [a, b])


def _multiply_high(builder: Any, a: Any, b: Any, signed: bool) -> Any:
    width, extend = a.type.element.width, builder.sext if signed else builder.zext
    wide = ir.VectorType(ir.IntType(2 * width), a.type.count)
    product = builder.mul(extend(a, wide), extend(b, wide))
    return builder.trunc(builder.lshr(product, wide([width] * wide.count)), a.type)


def _sign_blind(instruction: str) -> Callable[..., Any]:
    return lambda builder, a, b, _: getattr(builder, instruction)(a, b)


for _name in ("add", "sub", "mul", "and_", "or_", "xor"):
    _define(getattr(operator, _name), _sign_blind(_name))
_define(operator.lshift, _sign_blind("shl"))
_define(operator.rshift, _sign_blind("lshr"))
_define(operator.lt, lambda b, x, y, signed: _compare(b, "<", x, y, signed), compares=True)
_define(operator.eq, lambda b, x, y, signed: _compare(b, "==", x, y, signed), compares=True)
minimum = _lane_wise(lambda b, x, y, signed: b.select(_compare(b, "<", x, y, signed), x, y))
maximum = _lane_wise(lambda b, x, y, signed: b.select(_compare(b, ">", x, y, signed), x, y))
add_saturating = _lane_wise(_add_saturating)
multiply_high = _lane_wise(_multiply_high)
