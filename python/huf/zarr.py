"""The "huf" codec for Zarr 3, which finds it by an entry point."""

from __future__ import annotations

import asyncio
from dataclasses import dataclass
from typing import Self

from zarr.abc.codec import BytesBytesCodec
from zarr.core.array_spec import ArraySpec
from zarr.core.buffer import Buffer
from zarr.core.common import JSON, parse_named_configuration

import huf
from huf._settings import DEFAULT_LEVEL, settings


@dataclass(frozen=True)
class HufCodec(BytesBytesCodec):
    """Makes each chunk a .huf archive."""

    is_fixed_size = False

    level: int = DEFAULT_LEVEL

    def __post_init__(self) -> None:
        settings(level=self.level)

    @classmethod
    def from_dict(cls, data: dict[str, JSON]) -> Self:
        configuration = parse_named_configuration(data, "huf", require_configuration=False)[1]
        return cls(**configuration or {})  # type: ignore[arg-type]

    def to_dict(self) -> dict[str, JSON]:
        return {"name": "huf", "configuration": {"level": self.level}}

    async def _encode_single(self, chunk: Buffer, spec: ArraySpec) -> Buffer:
        archive = await asyncio.to_thread(huf.compress, chunk.as_numpy_array().data, self.level)
        return spec.prototype.buffer.from_bytes(archive)

    async def _decode_single(self, chunk: Buffer, spec: ArraySpec) -> Buffer:
        original = await asyncio.to_thread(huf.decompress, chunk.as_numpy_array().data)
        return spec.prototype.buffer.from_bytes(original)

    def compute_encoded_size(self, input_byte_length: int, chunk_spec: ArraySpec) -> int:
        raise NotImplementedError("the size of an archive depends on its content")
