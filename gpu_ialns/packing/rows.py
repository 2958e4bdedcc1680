"""Words in aligned rows, which is how an engine takes one problem's tables, or many."""

from collections.abc import Sequence
from math import prod

import numpy as np

from gpu_ialns.packing.layout import Ints, padded

LINE_WORDS = 16  # of a cache line; JAX also needs this alignment to share memory with NumPy


def zeroed_rows(shape: tuple[int, ...], words: int) -> Ints:
    """Return [*shape, at least so many words], in which each row begins a cache line."""
    size = prod(shape) * padded(words, LINE_WORDS)
    memory = np.zeros(size + LINE_WORDS, np.int32)
    return memory[-memory.ctypes.data // 4 % LINE_WORDS :][:size].reshape(*shape, -1)


def stacked(blocks: Sequence[Ints]) -> Ints:
    """Return the blocks one after another, with their last axis padded to the longest."""
    rows = zeroed_rows((len(blocks), *blocks[0].shape[:-1]), max(b.shape[-1] for b in blocks))
    for row, block in zip(rows, blocks, strict=True):
        row[..., : block.shape[-1]] = block
    return rows
