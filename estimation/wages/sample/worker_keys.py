"""A 64-bit key for each worker id, the same on every machine and in every shard.

The key fixes a worker's group in the moments file, so this hash is part of that format and must not change.
"""

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

Keys = NDArray[np.uint64]


def worker_keys(ids: pa.Array) -> Keys:
    """FNV-1a over each id's UTF-8 bytes, then the SplitMix64 finaliser. A missing id hashes as empty text."""
    text = ids.cast(pa.large_string()).fill_null("")
    _, offset_buffer, byte_buffer = text.buffers()
    offsets = np.frombuffer(offset_buffer, np.int64)[text.offset : text.offset + len(text) + 1]
    data = np.frombuffer(byte_buffer or b"", np.uint8)
    starts = offsets[:-1]
    lengths = np.diff(offsets)
    keys = np.full(len(text), 0xCBF29CE484222325, np.uint64)
    shortest = int(lengths.min()) if len(text) else 0
    for position in range(int(lengths.max(initial=0))):
        rows = slice(None) if position < shortest else np.flatnonzero(lengths > position)
        keys[rows] ^= data[position:].take(starts[rows])
        keys[rows] *= np.uint64(0x100000001B3)
    for shift, factor in ((30, 0xBF58476D1CE4E5B9), (27, 0x94D049BB133111EB)):
        keys = (keys ^ (keys >> np.uint64(shift))) * np.uint64(factor)
    return keys ^ (keys >> np.uint64(31))
