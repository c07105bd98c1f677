"""The hash by which the service recognises data that it has. The page on the API defines it."""

import hashlib
from collections.abc import Iterable
from typing import Any

import numpy as np
from google.protobuf.descriptor import FieldDescriptor
from google.protobuf.message import Message

_NUMBERS = {
    FieldDescriptor.CPPTYPE_DOUBLE: "<f8",
    FieldDescriptor.CPPTYPE_INT32: "<i4",
    FieldDescriptor.CPPTYPE_INT64: "<i8",
}


def digest_of(parts: Iterable[Message]) -> str:
    """Of the message that `parts` merge into. It holds one part at a time."""
    return _hash_of(parts).hex()


def _text(text: str) -> bytes:
    encoded = text.encode()
    return len(encoded).to_bytes(8, "little") + encoded


def _hash_of(parts: Iterable[Message]) -> bytes:
    hashes: dict[str, Any] = {}
    for part in parts:
        _add(part, "", hashes)
    return hashlib.sha256(
        b"".join(_text(path) + hashes[path].digest() for path in sorted(hashes))
    ).digest()


def _add(message: Message, prefix: str, hashes: dict[str, Any]) -> None:
    for field, value in message.ListFields():
        path = prefix + field.name.removeprefix("packed_")
        so_far = hashes.setdefault(path, hashlib.sha256())
        if isinstance(value, Message):
            _add(value, path + ".", hashes)
        elif isinstance(value, bytes):
            so_far.update(value)
        elif isinstance(value, str | int):
            hashes[path] = hashlib.sha256(str(int(value) if value is True else value).encode())
        elif field.cpp_type == FieldDescriptor.CPPTYPE_STRING:
            so_far.update(b"".join(map(_text, value)))
        elif field.cpp_type == FieldDescriptor.CPPTYPE_MESSAGE:
            so_far.update(b"".join(_hash_of([entry]) for entry in value))
        else:
            so_far.update(np.fromiter(value, dtype=_NUMBERS[field.cpp_type]).tobytes())
