"""Questions about a bit string, whether it sits in registers (`Bits`) or in 64-bit words.

Bit i of a string is bit i % 64 of word i // 64. Bits past the string's end are zero.
"""

from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.extending import intrinsic, overload
from numpy.typing import NDArray

from smartrestart.kernels.compiling import INLINED, inlined
from smartrestart.kernels.vectors import Bits, as_bits, emits, resize

WORD = 64
Words = NDArray[np.uint64]
_INT64 = ir.IntType(64)


def word_count(n: int) -> int:
    return -(-n // WORD)


def pack(bits: NDArray[Any], words: int | None = None) -> Words:
    """Strings of zeros and ones, along the last axis, as words."""
    padded = np.zeros((*bits.shape[:-1], WORD * (words or word_count(bits.shape[-1]))), np.uint8)
    padded[..., : bits.shape[-1]] = bits
    return np.packbits(padded, axis=-1, bitorder="little").view(np.uint64)


def unpack(words: Words, n: int) -> NDArray[np.int64]:
    """The inverse of `pack`. Signed and wide, so that users' arithmetic does not wrap around."""
    return np.unpackbits(words.view(np.uint8), axis=-1, count=n, bitorder="little").astype(np.int64)


@intrinsic
def any_set(_: Any, bits: Any) -> Any:
    return emits(types.boolean, (bits,), lambda b, x: b.icmp_unsigned("!=", x, x.type(0)))


@intrinsic
def _popcount(_: Any, bits: Any) -> Any:
    return emits(types.int64, (bits,), lambda b, x: resize(b, b.ctpop(x), _INT64))


@intrinsic
def lowest_set(_: Any, bits: Any) -> Any:
    """The index of the first one, or the width if there is none."""
    return emits(types.int64, (bits,), lambda b, x: resize(b, b.cttz(x, ir.IntType(1)(0)), _INT64))


@intrinsic
def invert(_: Any, bits: Any) -> Any:
    return emits(bits, (bits,), lambda builder, value: builder.not_(value))


@intrinsic
def single_bit(_: Any, like: Any, index: Any) -> Any:
    """`Bits` as wide as `like` with only bit `index` set."""
    return emits(like, (like, index), lambda b, x, i: b.shl(x.type(1), resize(b, i, x.type)))


@inlined
def first_bits(like: Any, count: int) -> Any:
    """`Bits` as wide as `like` with the first `count` set."""
    return single_bit(like, count - 1) * 2 - 1


@intrinsic
def _pair(_: Any, bits: Any, index: Any) -> Any:
    def emit(builder: Any, value: Any, start: Any) -> Any:
        shift = builder.and_(resize(builder, start, value.type), value.type(bits.lanes - 1))
        return builder.and_(resize(builder, builder.lshr(value, shift), _INT64), _INT64(3))

    return emits(types.int64, (bits, index), emit)


@inlined
def bit_at(words: Words, index: int) -> int:
    return np.int64(words[index >> 6]) >> (index & 63) & 1  # type: ignore[return-value]


@inlined
def flip(words: Words, index: Any) -> None:
    words[index >> 6] ^= np.uint64(1) << np.uint64(index & 63)


@inlined
def differing(x: Words, y: Words, positions: NDArray[np.uint32]) -> int:
    """Write the positions at which two strings differ; return how many there are."""
    count = 0
    for word in range(len(x)):
        difference = as_bits(x[word] ^ y[word])
        while any_set(difference):
            positions[count] = WORD * word + lowest_set(difference)
            difference = difference & (difference - 1)
            count += 1
    return count


def count_ones(x: Any) -> int:
    total = 0
    for word in x:
        total += _popcount(as_bits(word))
    return total


def leading_ones(x: Any) -> int:
    total = 0
    for word in x:
        run = lowest_set(invert(as_bits(word)))
        total += run
        if run < WORD:
            break
    return total


def pair_at(x: Any, index: int) -> int:
    """Bits `index` and `index + 1` as a number, for an even index; arbitrary past the end."""
    return _pair(as_bits(x[min(index >> 6, len(x) - 1)]), index)


@overload(count_ones, strict=False, jit_options=INLINED)
def _count_ones(x: Any) -> Any:
    return (lambda x: _popcount(x)) if isinstance(x, Bits) else count_ones


@overload(leading_ones, strict=False, jit_options=INLINED)
def _leading_ones(x: Any) -> Any:
    return (lambda x: lowest_set(invert(x))) if isinstance(x, Bits) else leading_ones


@overload(pair_at, strict=False, jit_options=INLINED)
def _pair_at(x: Any, index: Any) -> Any:
    return (lambda x, index: _pair(x, index)) if isinstance(x, Bits) else pair_at
