"""The "huf" codec for Zarr 3, which finds it by an entry point."""

from __future__ import annotations

import asyncio
import math
import operator
from dataclasses import dataclass
from typing import Any, Self

from zarr.abc.codec import BytesBytesCodec
from zarr.core.array_spec import ArraySpec
from zarr.core.buffer import Buffer
from zarr.core.common import JSON, parse_named_configuration

import huf
from huf._settings import DEFAULT_LEVEL, NO_BASE


@dataclass(frozen=True)
class HufCodec(BytesBytesCodec):
    """Makes each chunk a .huf archive."""

    is_fixed_size = False

    level: int = DEFAULT_LEVEL

    def __post_init__(self) -> None:
        NO_BASE._settings(level=self.level)
        # JSON refuses a NumPy integer.
        object.__setattr__(self, "level", operator.index(self.level))

    @classmethod
    def from_dict(cls, data: dict[str, JSON]) -> Self:
        configuration = parse_named_configuration(data, "huf", require_configuration=False)[1]
        return cls(**configuration or {})  # type: ignore[arg-type]

    def to_dict(self) -> dict[str, JSON]:
        return {"name": "huf", "configuration": {"level": self.level}}

    def _encode_sync(self, chunk: Buffer, spec: ArraySpec) -> Buffer:
        if (max_size := _max_size(spec)) is not None and len(chunk) > max_size:
            raise ValueError(
                f"the codecs before huf made {len(chunk)} bytes of a chunk, and it reads {max_size} at most"
            )
        return spec.prototype.buffer.from_bytes(huf.compress(chunk.as_numpy_array().data, self.level))

    def _decode_sync(self, chunk: Buffer, spec: ArraySpec) -> Buffer:
        return spec.prototype.buffer.from_bytes(huf.decompress(chunk.to_bytes(), max_output=_max_size(spec)))

    async def _encode_single(self, chunk: Buffer, spec: ArraySpec) -> Buffer:
        return await asyncio.to_thread(self._encode_sync, chunk, spec)

    async def _decode_single(self, chunk: Buffer, spec: ArraySpec) -> Buffer:
        return await asyncio.to_thread(self._decode_sync, chunk, spec)

    def compute_encoded_size(self, input_byte_length: int, chunk_spec: ArraySpec) -> int:
        raise NotImplementedError("the size of an archive depends on its content")


def _max_size(spec: ArraySpec) -> int | None:
    """The most bytes in a chunk, with room for what other codecs add. Items such as strings have no fixed size."""
    # Before Zarr 3.1, the type is NumPy's own.
    dtype: Any = spec.dtype.to_native_dtype() if hasattr(spec.dtype, "to_native_dtype") else spec.dtype
    return None if dtype.hasobject else 2 * math.prod(spec.shape) * dtype.itemsize + (64 << 10)
