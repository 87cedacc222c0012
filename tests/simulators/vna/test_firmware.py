"""What Keysight's VNA Help says of each firmware."""

import pytest

from loomwave.simulators.em import InputError
from loomwave.simulators.vna import ECalModule, Simulator

GUIDED = "SENS2:CORR:COLL:GUID"


@pytest.mark.parametrize(
    ("message", "without", "with_"),
    [
        ("SENS:CORR:CSET:COPY 'a'", "A.07.50", "A.08.00"),
        ("SYST:CHAN:CAT?", "A.08.20", "A.08.33"),
        ("SENS:AVER:MODE?", "A.08.33", "A.08.35"),
        ("SENS:CORR:CKIT:ECAL1:ORI? 1", "A.08.35", "A.08.50"),
        ("CALC:X?;:SENS:CORR:COLL:GUID:CKIT:CAT? 'APC 3.5 male'", "A.08.60", "A.09.00"),
        ("CALC:CORR:IND?", "A.09.20", "A.09.22"),
        ("SENS:CORR:COLL:GUID:CHAN:MODE?", "A.09.20", "A.09.22"),
        ("SYST:CHAN:DEL 1", "A.09.22", "A.09.30"),
        ("CSET:TIME? 'Simulated_2port'", "A.09.80.20", "A.09.90"),
        ("SENS:CORR:CSET:DEAC", "A.10.00", "A.10.15"),
        ("SYST:CAP:FREQ:MIN?", "A.10.25", "A.10.40"),
        ("CALC:MEAS1:CONV:FUNC?", "A.10.49", "A.12.70"),
        ("CALC:FSIM:SECT:EXT:ENAB?;:SYST:LOC", "A.14.20", "A.14.40"),
        ("SENS:CORR:CKIT:ECAL1:TEMP?", "A.14.40", "A.17.60"),
    ],
)
def test_a_command_comes_with_its_release(start, message, without, with_):
    for firmware, error in (without, "-113"), (with_, "+0"):
        vna = start(firmware=firmware)
        assert vna.query(f"*IDN?;:{message}").split(";")[0].endswith(f",{firmware}")
        assert vna.query("SYST:ERR?").split(",")[0] == error


@pytest.mark.parametrize(
    ("firmware", "setting", "calibrated"),
    [("A.07.50", "", 1), ("A.09.42", "", 1), ("A.09.42", "OFF", 2), ("A.09.80", "", 2), ("A.09.80", "ON", 1)],
)
def test_a_guided_calibration_takes_the_active_channel_unless_the_switch_is_off(start, firmware, setting, calibrated):
    vna = start(firmware=firmware, calibrated=False)
    vna.send("CALC2:PAR:DEF:EXT 'b',S11;:CALC2:PAR:SEL 'b';:CALC1:PAR:SEL 'CH1_S11_1'")
    vna.send(*[f"SENS:CORR:COLL:GUID:CHAN:MODE {setting}"] * bool(setting))
    vna.simulator.attach(ECalModule())
    vna.send(f"{GUIDED}:CONN:PORT1 'APC 3.5 male';:{GUIDED}:CKIT:PORT1 'N4691-60004 ECal'")
    vna.send(f"{GUIDED}:INIT", f"{GUIDED}:ACQ STAN1", f"{GUIDED}:SAVE")
    assert [vna.query(f"SENS{channel}:CORR?") == "1" for channel in (1, 2)] == [calibrated == 1, calibrated == 2]


def test_a_title_stands_for_a_name_unless_def_is_given(vna):
    vna.send("DISP:WIND:TRAC1:TITL:DATA 'Cotton'")
    assert vna.query("CALC:PAR:CAT:EXT?;EXT? DEF") == '"Cotton,S11";"CH1_S11_1,S11"'


def test_the_fixture_generator_puts_an_end_to_the_legacy_commands(start):
    vna = start(firmware="A.14.40")
    assert vna.query("CALC:FSIM:DRAF:SECT:EXT:ENAB ON;:SENS:CORR:EXT?;:CALC:FSIM:SECT:EXT:ENAB?") == "0;0"
    assert vna.query("CALC:FSIM:APPL;:SENS:CORR:EXT?;:CALC:FSIM:SECT:EXT:ENAB?") == "1"
    assert vna.errors() == [-221]


def test_without_partial_replies_one_failed_query_silences_its_message(start):
    vna = start(partial_replies=False)
    vna.write("*ESE?;:BOGUS?", "*ESE?;:SYST:MEAS:CAT? 999")
    assert vna.errors() == [-113, -222]


@pytest.mark.parametrize("firmware", ["", "9.80", "A.09", "A.09.80,1"])
def test_a_firmware_must_look_like_one(firmware):
    with pytest.raises(InputError, match="not a firmware version"):
        Simulator(firmware=firmware)
