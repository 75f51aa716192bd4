"""Property tests of the value codecs."""

import struct
from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

from custom_components.rs485_instruments.errors import Rejected
from custom_components.rs485_instruments.registers.codec import BYTE_ORDERS, Codec, size_of

orders = st.sampled_from(BYTE_ORDERS)
words = st.integers(0, 0xFFFF)


@pytest.mark.parametrize(
    ("type_name", "order", "wire", "value"),
    [
        ("float32", "ABCD", "40F428F6", 7.63),
        ("float32", "CDAB", "28F640F4", 7.63),
        ("float32", "BADC", "F440F628", 7.63),
        ("float32", "DCBA", "000048C1", -12.5),
        ("uint16", "DCBA", "E703", 999),
        ("int16", "CDAB", "FF38", -200),
        ("uint64", "CDAB", "0004000300020001", 0x0001000200030004),
        ("float64", "ABCD", "3FF199999999999A", 1.1),
        ("float16", "ABCD", "3C66", 1.1),
    ],
)
def test_worked_examples(type_name, order, wire, value):
    codec = Codec(type_name, size_of(type_name), order)
    registers = struct.unpack(f">{codec.size}H", bytes.fromhex(wire))
    assert codec.decode(registers) == value
    assert codec.encode(value) == registers


@given(st.integers(-999_999, 999_999), st.integers(0, 6), orders)
def test_typed_number_comes_back_as_typed(digits, decimals, order):
    typed = float(Decimal(digits).scaleb(-decimals))
    codec = Codec("float32", 2, order)
    assert codec.decode(codec.encode(typed)) == typed


@given(words, words, orders)
def test_any_float_survives_being_written_back(first, second, order):
    codec = Codec("float32", 2, order)
    value = codec.decode((first, second))
    assert value in (None, 0) or codec.encode(value) == (first, second)


@given(
    st.integers(-32768, 32767),
    st.sampled_from(["0.1", "0.01", "0.001", "0.25", "-0.1", "10"]),
    st.sampled_from(["0", "-273.15", "4"]),
    orders,
)
def test_scaled_value_is_never_a_step_off(raw, scale, offset, order):
    codec = Codec("int16", 1, order, scale=Decimal(scale), offset=Decimal(offset))
    typed = float(raw * Decimal(scale) + Decimal(offset))
    assert codec.decode(codec.encode(typed)) == typed
    assert Codec("int16", 1, order).decode(codec.encode(typed)) == raw
    with pytest.raises(Rejected):
        codec.encode(typed + float(scale) / 2)


@given(words, st.integers(0, 15), st.data(), orders)
def test_other_bits_are_kept(word, shift, data, order):
    width = data.draw(st.integers(1, 16 - shift))
    value = data.draw(st.integers(0, 2**width - 1))
    codec = Codec("uint16", 1, order, shift, width)
    (written,) = codec.encode(value, [word])
    assert codec.decode([written]) == value
    assert (written ^ word) & ~codec.wire_mask == 0
    assert codec.wire_mask.bit_count() == width
