"""Messages to and from the Go program. cmd/tsgpu/internal/pipe has the format and the other end."""

from __future__ import annotations

import io
import struct
from collections.abc import Mapping
from typing import Any

import numpy as np

from ._errors import SolverError

Message = dict[str, Any]

VERSION = 1
_MAGIC = b"tsgp"
_PREFIX = struct.Struct("=4sII")
_LENGTH = struct.Struct("=I")
_NUMBER = struct.Struct("=d")
_KINDS = {np.dtype(np.float64): b"d", np.dtype(np.int32): b"i", np.dtype(np.uint8): b"B"}
_JOINED = 64 << 10  # bytes; to copy a smaller message costs less than to write its parts one by one


def encode(fields: Mapping[str, Any]) -> list[memoryview]:
    """Return the parts of a message. Fields that are None are left out, and large arrays are not copied."""
    head: list[bytes] = []
    payload: list[memoryview] = []
    for name, value in fields.items():
        if value is None:
            continue
        head.append(_text(name))
        if isinstance(value, str):
            head += b"t", _text(value)
        elif isinstance(value, np.ndarray) and value.dtype in _KINDS:
            head += _KINDS[value.dtype], struct.pack(f"=B{value.ndim}Q", value.ndim, *value.shape)
            payload.append(value.ravel().data.cast("B"))
        else:
            try:
                head += b"n", _NUMBER.pack(value)
            except struct.error:
                raise TypeError(f"{name} cannot be {value!r}") from None
    joined = b"".join(head)
    parts = [memoryview(_PREFIX.pack(_MAGIC, VERSION, len(joined)) + joined), *payload]
    return [memoryview(b"".join(parts))] if sum(map(len, parts)) <= _JOINED else parts


def _text(text: str) -> bytes:
    data = text.encode(errors="replace")
    return _LENGTH.pack(len(data)) + data


def write(pipe: io.RawIOBase, parts: list[memoryview]) -> None:
    for part in parts:
        while part:
            part = part[pipe.write(part) :]


def read(pipe: io.RawIOBase) -> Message:
    """Return the next message, or raise EOFError."""
    magic, version, size = _PREFIX.unpack(_fill(pipe, memoryview(bytearray(_PREFIX.size))))
    if magic != _MAGIC or version != VERSION:
        raise SolverError(f"the tsgpu program does not speak this package's protocol, version {VERSION}")
    message = _decode(bytes(_fill(pipe, memoryview(bytearray(size)))))
    for value in message.values():
        if isinstance(value, np.ndarray):
            _fill(pipe, value.ravel().data.cast("B"))
    return message


def _decode(head: bytes) -> Message:
    """Return the fields of a head, with the arrays still to be filled."""
    message: Message = {}
    at = 0
    while at < len(head):
        name, at = _take_text(head, at)
        kind, at = chr(head[at]), at + 1
        if kind == "t":
            message[name], at = _take_text(head, at)
        elif kind == "n":
            message[name], at = _NUMBER.unpack_from(head, at)[0], at + _NUMBER.size
        else:
            axes = head[at]
            message[name], at = np.empty(struct.unpack_from(f"={axes}Q", head, at + 1), kind), at + 1 + 8 * axes
    return message


def _take_text(head: bytes, at: int) -> tuple[str, int]:
    start = at + _LENGTH.size
    end = start + _LENGTH.unpack_from(head, at)[0]
    return head[start:end].decode(errors="replace"), end


def _fill(pipe: io.RawIOBase, buffer: memoryview) -> memoryview:
    rest = buffer
    while rest:
        count = pipe.readinto(rest)
        if not count:
            raise EOFError
        rest = rest[count:]
    return buffer
