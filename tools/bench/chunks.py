# SPDX-License-Identifier: LGPL-2.1-or-later
"""Writes MNG chunks, and cuts recordings into their images."""

import struct
import zlib
from pathlib import Path
from typing import NamedTuple

MNG_SIGNATURE = b"\x8aMNG\r\n\x1a\n"
PNG_SIGNATURE = b"\x89PNG\r\n\x1a\n"


def chunk(name: str, data: bytes = b"") -> bytes:
    body = name.encode() + data
    return (len(data).to_bytes(4, "big") + body
            + zlib.crc32(body).to_bytes(4, "big"))


def fields(name: str, layout: str, *values: int) -> bytes:
    """A chunk of big-endian numbers; `layout` is as for struct."""
    return chunk(name, struct.pack(">" + layout, *values))


class Recording(NamedTuple):
    """An MNG in which each frame is a whole PNG and lasts one tick."""

    head: bytes
    rate: int
    images: list[bytes]


def read_recording(path: Path) -> Recording:
    data = path.read_bytes()
    starts, ends = [], []
    offset = len(MNG_SIGNATURE)
    while offset < len(data):
        length, name = struct.unpack_from(">I4s", data, offset)
        if name == b"IHDR":
            starts.append(offset)
        offset += length + 12
        if name == b"IEND":
            ends.append(offset)
    # The tick rate follows MHDR's length, type, width and height.
    rate, = struct.unpack_from(">I", data, len(MNG_SIGNATURE) + 16)
    return Recording(data[:starts[0]], rate,
                     [data[start:end] for start, end in zip(starts, ends)])


def write_repeated(recording: Recording, times: int, path: Path) -> None:
    body = b"".join(recording.images)
    with path.open("wb") as out:
        out.write(recording.head)
        for _ in range(times):
            out.write(body)
        out.write(chunk("MEND"))
