import itertools
import re
from contextlib import suppress

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from loomwave.simulators.vna.scpi.errors import ScpiError
from loomwave.simulators.vna.scpi.syntax import (
    MAX_MESSAGE_BYTES,
    Block,
    Command,
    MessageSplitter,
    Number,
    String,
    Word,
    parse_message,
)
from loomwave.simulators.vna.scpi.values import Range, real_reply

seeded = settings(derandomize=True, deadline=None, database=None)

mnemonics = st.text("ABCDEFGHXYZabcxyz", min_size=1, max_size=8)
finite = st.floats(allow_nan=False, allow_infinity=False)


def quoted(text, quote):
    return (quote + text.replace(quote, quote * 2) + quote).encode(), String(text)


def block(payload):
    return b"#3%03d%b" % (len(payload), payload), Block(payload)


spelled_arguments = st.one_of(
    finite.map(lambda value: (repr(value).encode(), Number(repr(value).upper()))),
    mnemonics.map(lambda word: (word.encode(), Word(word))),
    st.builds(quoted, st.text("ab ,;:#12'\""), st.sampled_from("'\"")),
    st.lists(st.sampled_from(list(b"\n\r;,#1'\"\0\xff")), max_size=20).map(bytes).map(block),
)


@st.composite
def spelled_commands(draw):
    header = ":".join(draw(st.lists(mnemonics, min_size=1, max_size=4))) + draw(st.sampled_from(["", "?"]))
    arguments = draw(st.lists(spelled_arguments, max_size=3))
    comma = draw(st.sampled_from([b",", b" , ", b",\t"]))
    text = f":{header} ".encode() + comma.join(spelling for spelling, _ in arguments)
    return text, Command(header.upper(), tuple(argument for _, argument in arguments))


@seeded
@given(st.lists(st.lists(spelled_commands(), max_size=3), max_size=3), st.integers(1, 40))
def test_commands_come_back_however_the_stream_is_cut(messages, chunk):
    stream = b"".join(b";".join(text for text, _ in message) + b"\r\n" for message in messages)
    splitter = MessageSplitter()
    received = [m for at in range(0, len(stream), chunk) for m in splitter.feed(stream[at : at + chunk])]
    assert [list(parse_message(m)) for m in received] == [[c for _, c in message] for message in messages]


@seeded
@given(st.binary(max_size=60) | st.text("A:*?;, '\"#019.E-\n", max_size=30).map(str.encode))
def test_any_bytes_give_commands_or_a_printable_command_error(message):
    for prefix in (b"", b"A "):
        try:
            outcome = list(parse_message(prefix + message))
        except ScpiError as error:
            outcome = error
        if isinstance(outcome, ScpiError):
            assert outcome.is_command_error
            assert outcome.text.isascii()
            assert outcome.text.isprintable()
        else:
            assert all(re.fullmatch(r"[*A-Z][\w:]*\??", command.header) for command in outcome)


def test_a_chain_continues_from_the_last_branch_and_common_commands_leave_it():
    commands = parse_message(b"sens2:freq:star 1;*WAI;stop 2;:form:bord?;data?")
    headers = ["SENS2:FREQ:STAR", "*WAI", "SENS2:FREQ:STOP", "FORM:BORD?", "FORM:DATA?"]
    assert [command.header for command in commands] == headers


def test_commands_before_a_malformed_one_are_delivered():
    delivered = []
    with suppress(ScpiError):
        delivered.extend(parse_message(b"A;B 'open;C"))
    assert delivered == [Command("A")]


def test_an_open_ended_block_runs_to_the_end_of_its_message():
    first, second = MessageSplitter().feed(b"A #0x;#19'\nB\n")
    assert list(parse_message(first)) == [Command("A", (Block(b"x;#19'"),))]
    assert second == b"B"


def test_an_endless_message_is_reported_once_and_dropped():
    splitter = MessageSplitter()
    chunks = [b"x" * MAX_MESSAGE_BYTES] * 5 + [b"x\nA\n"]
    error, message = itertools.chain.from_iterable(map(splitter.feed, chunks))
    assert (error.number, message) == (-223, b"A")


def value_of(text, unit):
    (command,) = parse_message(b"A " + text.encode())
    return Range(-1e30, 1e30, unit).parse(command.arguments[0])


@pytest.mark.parametrize(
    ("text", "unit", "value"),
    [
        ("2.45GHz", "Hz", 2.45e9),
        ("1.001 ghz", "Hz", 1001000000.0),
        ("10 MHZ", "Hz", 10e6),
        ("10 MAHZ", "Hz", 10e6),
        (".5kHz", "Hz", 500),
        ("+1.5 E +3", "Hz", 1500),
        ("10 MS", "s", 0.01),
        ("-7dBm", "dBm", -7),
        ("#HfF", "", 255),
        ("#Q17", "", 15),
        ("#B101", "", 5),
        ("minimum", "", -1e30),
        ("MAX", "", 1e30),
    ],
)
def test_numbers(text, unit, value):
    assert value_of(text, unit) == value


@seeded
@given(finite)
def test_reals_are_signed_with_twelve_digits_and_a_three_digit_exponent(value):
    reply = real_reply(value)
    assert re.fullmatch(r"[+-]\d\.\d{11}E[+-]\d{3}", reply)
    np.testing.assert_allclose(float(reply), value, rtol=5.1e-12, atol=1e-320)
