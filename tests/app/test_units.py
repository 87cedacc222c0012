import contextlib

import pytest
from hypothesis import given
from hypothesis import strategies as st

from loomwave.app.errors import InputError
from loomwave.app.units import exact_frequency, format_frequency, parse_band, parse_frequency, parse_list, parse_number


@pytest.mark.parametrize("text", ["2.45GHz", "2,45 ghz", " 2450 MHz ", "2.45e9", "2450000k", "2.45G"])
def test_frequencies(text):
    assert parse_frequency(text) == 2450000000


@pytest.mark.parametrize("text", ["", "GHz", "2.45 GHzz", "-1GHz", "0", "nan", "1e999", "1,000 Hz", "1.2.3"])
def test_not_frequencies(text):
    with pytest.raises(InputError):
        parse_frequency(text)


def test_lists_and_bands():
    assert parse_list("200, 100.5") == parse_list("200;100,5") == [200, 100.5]
    assert parse_band("1GHz:5GHz") == (1e9, 5e9)
    with pytest.raises(InputError, match="above its start"):
        parse_band("5GHz:9")


@given(st.floats(1e-3, 1e12))
def test_round_trips(value):
    assert parse_number(repr(value)) == value
    assert parse_frequency(format_frequency(value)) == pytest.approx(value, rel=1e-5)


@given(st.text("0123456789.,eE+- GHzk:K٣"))
def test_any_text_gives_a_frequency_or_a_clear_error(text):
    with contextlib.suppress(InputError):
        assert 0 < parse_frequency(text) < float("inf")


@given(st.floats(1e-3, 1e12))
def test_an_exact_frequency_is_read_back_as_the_same_number(hertz):
    assert parse_frequency(exact_frequency(hertz)) == hertz
