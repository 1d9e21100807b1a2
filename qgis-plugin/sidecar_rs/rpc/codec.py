"""As much of protobuf's wire format as our messages use. QGIS ships no protobuf, and pip's has crashed it."""
import struct
from typing import Any, Dict, NamedTuple, Tuple, Union

Message = Dict[str, Any]
Schema = Dict[int, "Field"]

_VARINT, _FIXED64, _SIZED, _FIXED32 = 0, 1, 2, 5
_DEFAULTS = {int: 0, float: 0.0, str: "", bytes: b""}


class Field(NamedTuple):
    name: str
    # int (unsigned), float (a double), str, bytes, or the schema of a message.
    type: Any
    # Of text and messages only; repeated numbers would be packed.
    repeated: bool = False


class DecodeError(ValueError):
    pass


def encode(schema: Schema, message: Message) -> bytes:
    parts = []
    for number, field in schema.items():
        value = message.get(field.name)
        for item in (value or []) if field.repeated else [] if value is None else [value]:
            parts.append(_varint(number << 3 | _wire_type(field)))
            if field.type is int:
                parts.append(_varint(item))
            elif field.type is float:
                parts.append(struct.pack("<d", item))
            else:
                data = item if field.type is bytes else item.encode() if field.type is str else encode(field.type, item)
                parts += [_varint(len(data)), data]
    return b"".join(parts)


def decode(schema: Schema, data: bytes) -> Message:
    """Absent fields get their defaults, and None for a message. Unknown fields are skipped, as newer servers may send them."""
    message: Message = {
        field.name: [] if field.repeated else None if isinstance(field.type, dict) else _DEFAULTS[field.type]
        for field in schema.values()}
    position = 0
    while position < len(data):
        key, position = _read_varint(data, position)
        raw, position = _read_value(data, position, key & 7)
        field = schema.get(key >> 3)
        if field is None:
            continue
        if key & 7 != _wire_type(field):
            raise DecodeError(f"the field {field.name} has the wrong type")
        if field.repeated:
            message[field.name].append(_convert(field, raw))
        else:
            message[field.name] = _convert(field, raw)
    return message


def _wire_type(field: Field) -> int:
    return _VARINT if field.type is int else _FIXED64 if field.type is float else _SIZED


def _convert(field: Field, raw: Any) -> Any:
    if field.type is float:
        return struct.unpack("<d", raw)[0]
    if field.type is str:
        return raw.decode("utf-8", "replace")
    return decode(field.type, raw) if isinstance(field.type, dict) else raw


def _varint(value: int) -> bytes:
    encoded = bytearray()
    while value > 0x7F:
        encoded.append(value & 0x7F | 0x80)
        value >>= 7
    return bytes(encoded + bytes([value]))


def _read_varint(data: bytes, position: int) -> Tuple[int, int]:
    value = 0
    for index, byte in enumerate(data[position:position + 10]):
        value |= (byte & 0x7F) << (7 * index)
        if byte < 0x80:
            return value, position + index + 1
    raise DecodeError("a number is cut short or too long")


def _read_value(data: bytes, position: int, wire_type: int) -> Tuple[Union[int, bytes], int]:
    if wire_type == _VARINT:
        return _read_varint(data, position)
    if wire_type == _SIZED:
        size, position = _read_varint(data, position)
    elif wire_type in (_FIXED64, _FIXED32):
        size = 8 if wire_type == _FIXED64 else 4
    else:
        raise DecodeError(f"there is no wire type {wire_type}")
    if position + size > len(data):
        raise DecodeError("a field is cut short")
    return data[position:position + size], position + size
