"""The plugin's protobuf codec against the official runtime, in both directions."""
import itertools

import pytest
from hypothesis import HealthCheck, given, settings, strategies

from support import stubs

pb, _ = stubs.modules()
METHODS = ["Handshake", "Run", "PlanCrop", "CreateWorkspace", "DeleteWorkspace", "OfferFile", "Upload", "Download"]
SESSION_METHODS = list(stubs.modules("session")[0].DESCRIPTOR.services_by_name["SessionService"].methods_by_name)
METHODS += SESSION_METHODS


def official_class(method, side):
    return getattr(stubs.modules("session")[0] if method in SESSION_METHODS else pb, method + ("Request", "Response")[side])


def examples(descriptor):
    """Messages with every field set, one for each member of a oneof."""
    def value(field):
        if field.message_type:
            return examples(field.message_type)[0]
        return {
            field.TYPE_STRING: "نقشه " * 40, field.TYPE_BYTES: bytes(range(256)), field.TYPE_DOUBLE: -0.1,
            field.TYPE_UINT32: 2 ** 32 - 1, field.TYPE_UINT64: 2 ** 63 + 5}[field.type]

    plain = [field for field in descriptor.fields if not field.containing_oneof]
    return [
        {field.name: [value(field)] * 2 if field.label == field.LABEL_REPEATED else value(field) for field in [*plain, *chosen]}
        for chosen in itertools.product(*(oneof.fields for oneof in descriptor.oneofs))]


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("side", [0, 1], ids=["request", "response"])
def test_both_directions_equal_the_official_runtime(method, side):
    from sidecar_rs.rpc import codec, messages

    assert sorted(messages.METHODS) == sorted(METHODS)
    schema, official = messages.METHODS[method][side], official_class(method, side)
    for example in examples(official.DESCRIPTOR):
        assert official.FromString(codec.encode(schema, example)) == official(**example)
        decoded = codec.decode(schema, official(**example).SerializeToString())
        assert {name: decoded[name] for name in example} == example


def test_unknown_fields_are_skipped_and_damage_is_refused():
    from sidecar_rs.rpc import codec, messages

    schema = messages.METHODS["Run"][1]
    known = pb.RunResponse(log="hello").SerializeToString()
    assert codec.decode(schema, b"\xf8\x01\x05" + known + b"\xfd\x01abcd")["log"] == "hello"
    for damaged in (known[:-1], b"\x80", b"\x10\x01", b"\x0f", b"\x12\xff\xff\xff\xff\x0f"):
        with pytest.raises(codec.DecodeError):
            codec.decode(schema, damaged)


@settings(derandomize=True, database=None, deadline=None, max_examples=500, suppress_health_check=list(HealthCheck))
@given(strategies.sampled_from(METHODS), strategies.integers(0, 1000), strategies.integers(0, 9), strategies.binary(max_size=12))
def test_a_damaged_message_is_refused_or_read_as_something_that_encodes_again(method, start, length, insertion):
    from sidecar_rs.rpc import codec, messages

    schema, official = messages.METHODS[method][1], official_class(method, 1)
    whole = official(**examples(official.DESCRIPTOR)[-1]).SerializeToString()
    start %= len(whole) + 1
    try:
        decoded = codec.decode(schema, whole[:start] + insertion + whole[start + length:])
    except codec.DecodeError:
        return
    assert codec.decode(schema, codec.encode(schema, decoded)) == decoded
