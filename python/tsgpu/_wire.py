"""Messages to and from the Go program. cmd/tsgpu/internal/pipe has the format and the other end."""

from __future__ import annotations

import ctypes
import io
import math
import struct
import sys
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import numpy as np

from ._errors import SolverError

if TYPE_CHECKING:
    from numpy.typing import NDArray

Message = dict[str, Any]

VERSION = 1
_MAGIC = b"tsgp"
_PREFIX = struct.Struct("=4sII")
_LENGTH = struct.Struct("=I")
_NUMBER = struct.Struct("=d")
_KINDS = {np.dtype(np.float64): b"d", np.dtype(np.int32): b"i", np.dtype(np.uint8): b"B"}
_HUGE_PAGE = 2 << 20
_JOINED = 64 << 10  # bytes; to copy a smaller message costs less than to write its parts one by one
_vmsplice = getattr(ctypes.CDLL(None), "vmsplice", None) if sys.platform == "linux" else None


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
    """Send a message. Its parts must stay as they are until the reply has come."""
    for part in parts:
        while part:
            part = part[_lend(pipe, part) or pipe.write(part) :]


def _lend(pipe: io.RawIOBase, part: memoryview) -> int:
    """Give Linux's pipe the pages of a long part in place of a copy, and return how many bytes it took.

    A sandbox may forbid that. Any fault of the pipe itself shows again in the plain write that follows.
    """
    if len(part) <= _JOINED or _vmsplice is None:
        return 0
    span = (ctypes.c_size_t * 2)(np.frombuffer(part, np.uint8).__array_interface__["data"][0], min(len(part), 1 << 30))
    return max(int(_vmsplice(pipe.fileno(), span, ctypes.c_size_t(1), 0)), 0)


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
            message[name], at = empty(struct.unpack_from(f"={axes}Q", head, at + 1), np.dtype(kind)), at + 1 + 8 * axes
    return message


def empty(shape: tuple[int, ...], dtype: np.dtype[Any]) -> NDArray[Any]:
    """Return an array to be filled. A large one lies on whole huge pages, or first touching it costs more than the pipe.

    NumPy asks Linux for such pages for any block of two or more, but does not align the block.
    """
    size = math.prod(shape) * dtype.itemsize
    if size < _HUGE_PAGE // 2:
        return np.empty(shape, dtype)
    block = np.empty((math.ceil(size / _HUGE_PAGE) + 1) * _HUGE_PAGE, np.uint8)
    return np.ndarray(shape, dtype, block, -block.__array_interface__["data"][0] % _HUGE_PAGE)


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
