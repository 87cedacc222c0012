import io

import numpy as np
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from loomwave.simulators.vna import MODELS

GRID = np.linspace(1e9, 3e9, 201)


@pytest.fixture
def ena(start):
    return start("E5071C", ideal=True)


@pytest.fixture
def slow(start, clock):
    """On bus trigger, with sweeps that take 10 s of `clock`."""
    ena = start("E5071C", ideal=True, time_scale=1)
    ena.send("SENS:SWE:TIME 5", "TRIG:SOUR BUS", "*CLS")
    return ena


@pytest.mark.parametrize("name", ["E5071C", "E5061B", "E5063A"])
def test_numbers_out_of_range_clamp_without_an_error(start, name):
    ena, model = start(name), MODELS[name]
    for header, limits in {
        "SENS:FREQ:STAR": model.frequency_hz,
        "SENS:SWE:POIN": (2, model.max_points),
        "SOUR:POW": model.power_dbm,
        "SENS:BAND": (model.if_bandwidths_hz[0], model.if_bandwidths_hz[-1]),
        "SENS:AVER:COUN": (1, 999),
        "CALC:PAR:COUN": (1, model.traces_per_channel),
    }.items():
        assert tuple(float(ena.query(f"{header} {value};:{header}?")) for value in ("-1e12", "1e999")) == limits
    assert ena.errors() == []


@pytest.mark.parametrize(
    "message", ["CALC:DATA? SDATA", "SENS:X?", "CALC:PAR:CAT:EXT?", "SENS:SWE:MODE?", "FORM?", "CALC:CORR:IND?"]
)
def test_a_pna_command_gets_no_reply_from_an_ena(ena, vna, message):
    ena.write(message)
    assert ena.errors() == [-113]
    assert vna.query(message)


@pytest.mark.parametrize(
    "message", ["CALC:DATA:SDAT?", "SENS:FREQ:DATA?", "CALC:PAR2:DEF?", "SERV:PORT:COUN?", "SENS:CORR:TYPE1?"]
)
def test_an_ena_command_gets_no_reply_from_a_pna(ena, vna, message):
    vna.write(message)
    assert vna.errors() == [-113]
    assert ena.query(message)


@pytest.mark.parametrize(
    ("command", "query", "reply"),
    [
        ("FORM:DATA REAL32;BORD SWAP;*RST", "FORM:DATA?;BORD?;:INIT:CONT?", "REAL32;SWAP;0"),
        ("INIT2:CONT ON;:SYST:PRES", "INIT1:CONT?;:INIT2:CONT?;:SENS:AVER:COUN?", "1;0;+16"),
        ("CALC:PAR3:DEF S22;:CALC:PAR:COUN 3;COUN 1", "CALC:PAR3:DEF?", "S22"),
        ("CALC:PAR:COUN 2;:CALC:PAR2:SEL;:CALC:PAR:COUN 1", "SERV:CHAN1:TRAC:ACT?", "+1"),
        ("DISP:SPL D1_2;WIND2:ACT", "SERV:CHAN:ACT?", "+2"),
        ("SENS:CORR:COLL:CKIT 3", "SENS:CORR:COLL:CKIT?;CKIT:LAB?", '+3;"85052D"'),
        ("SYST:COMM:ECAL:DEF 'N4691-60004 01234'", "SYST:COMM:ECAL:CAT?", '"N4691-60004 01234"'),
        ("SENS:CORR:CLE", "SENS:CORR?", "0"),
    ],
)
def test_settings_read_back(ena, command, query, reply):
    ena.send(command)
    assert ena.query(query) == reply


@pytest.mark.parametrize(
    ("message", "number"),
    [
        ("FORM:DATA REAL,64", -108),
        ("SENS10:SWE:POIN?", -114),
        ("CALC:PAR10:DEF S11", -114),
        ("TRIG:SING", -211),
        ("TRIG:SOUR MAN;*TRG", -211),
        ("INIT", -213),
        ("CALC:PAR2:SEL", -221),
        ("DISP:WIND2:ACT", -221),
        ("SENS:CORR:COLL:THRU 1,1", -224),
        ("TRIG:SOUR IMM", -224),
        ("MMEM:STOR 'a*b'", -257),
        ("SENS:SWE:TYPE LOG", 53),
    ],
)
def test_refusals(ena, message, number):
    ena.write(message)
    assert ena.errors() == [number]
    assert ena.query("SENS:SWE:TYPE?") == "LIN"


@pytest.mark.parametrize(("name", "dtype"), [("REAL", ">f8"), ("REAL32", ">f4")])
def test_blocks_have_six_digits_and_real_is_64_bits(ena, isolator, name, dtype):
    payload = isolator().s_parameters(GRID)[:, 0, 0].astype(np.complex64).view("f4").astype(dtype).tobytes()
    ena.write(f"FORM:DATA {name};:CALC:SEL:DATA:SDAT?")
    expected = b"#6%06d%b\n" % (len(payload), payload)
    assert ena.replies.read(len(expected)) == expected


@pytest.mark.parametrize(
    ("name", "last"),
    [
        ("MLIN", [0.2, 0]),
        ("PPH", [90, 0]),
        ("SCOM", [0, 0.2]),
        ("SLIN", [0.2, 90]),
        ("PLOG", [-13.9794, 90]),
        ("SMIT", [48 / 1.04, 20 / 1.04]),
        ("SADM", [0.96 / 52, -0.4 / 52]),
    ],
)
def test_formatted_data_have_two_values_a_point(ena, name, last):
    ena.send("CALC:PAR:DEF S22", f"CALC:FORM {name}")
    np.testing.assert_allclose(ena.ena_values("CALC:DATA:FDAT?").reshape(201, 2)[-1], last, rtol=1e-5, atol=1e-12)


@pytest.mark.parametrize(("trigger", "awaited"), [("TRIG:SING", True), ("TRIG", False), ("*TRG", False)])
def test_completion_waits_only_for_a_single_trigger(slow, clock, trigger, awaited):
    assert slow.query(f"{trigger};*OPC;*ESR?;:STAT:OPER:COND?") == f"+{int(not awaited)};+16"
    clock.now += 11
    assert slow.query("*ESR?;:STAT:OPER:COND?") == f"+{int(awaited)};+32"


def test_one_initiation_allows_one_trigger(slow, clock):
    assert slow.query("INIT:CONT OFF;:INIT;*OPC?;:TRIG:SING") == "+1"
    clock.now += 11
    slow.write("TRIG:SING")
    assert slow.errors() == [-211]


@pytest.mark.parametrize(("whole_average", "measuring"), [("ON", "+16"), ("OFF", "+32")])
def test_an_averaging_trigger_runs_the_whole_average(slow, clock, whole_average, measuring):
    slow.send("SENS:AVER:STAT ON;COUN 3", f"TRIG:AVER {whole_average};SING")
    clock.now += 29
    assert slow.query("STAT:OPER:COND?") == measuring
    clock.now += 2
    assert slow.query("STAT:OPER:COND?") == "+32"


def test_a_stored_touchstone_file_can_be_fetched(ena, isolator):
    ena.send("MMEM:STOR:SNP:TYPE:S2P 1,2", "MMEM:STOR:SNP 'a.s2p'")
    rows = np.loadtxt(io.BytesIO(ena.block("MMEM:TRAN? 'a.s2p'")))
    np.testing.assert_allclose(rows[:, 3] + 1j * rows[:, 4], isolator().s_parameters(GRID)[:, 1, 0], atol=1e-7)


def test_the_disk_fills_up(ena):
    ena.write(*(f"MMEM:STOR '{number}.sta'" for number in range(65)), "MMEM:STOR '0.sta'")
    assert ena.errors() == [-254]


HEADERS = """SENS:FREQ:STAR SENS:FREQ:SPAN SENS:SWE:TYPE SENS:AVER SENS:CORR CALC:PAR:COUN CALC:PAR2:SEL CALC:FORM INIT
INIT:CONT TRIG:SOUR TRIG:SING TRIG:AVER ABOR *RST CALC:DATA:FDAT CALC:MATH:MEM CALC:SMO CALC:CONV MMEM:STOR MMEM:LOAD
MMEM:STOR:SNP MMEM:TRAN MMEM:CAT SENS:CORR:COLL:METH:SOLT1 SENS:CORR:COLL:OPEN SENS:CORR:COLL:SAVE
SENS:CORR:COLL:ECAL:SOLT2 SENS:CORR:COLL:ECAL:PATH"""


@settings(max_examples=20, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(
    st.lists(
        st.tuples(
            st.sampled_from(HEADERS.split()),
            st.sampled_from([" ", " ", "? "]),
            st.sampled_from(["", "", "0", "1", "2", "1,2", "-1e999", "MAX", "BUS", "LOG", "SMIT", "'a'", "''"]),
        ).map("".join),
        min_size=20,
        max_size=40,
    )
)
def test_no_sequence_of_commands_breaks_the_simulator(start, commands):
    ena = start("E5061B")
    ena.write(*commands, "*IDN?")
    while "SIMULATED" not in (reply := ena.read()):
        assert reply, "the server hung up"
    assert -310 not in ena.errors()
    ena.simulator.close()
    ena.close()
