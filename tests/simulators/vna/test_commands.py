import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from loomwave.simulators.vna import MODELS, OpenPorts

shares_a_server = settings(
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=[HealthCheck.function_scoped_fixture],
)


@pytest.mark.parametrize("model", [m for m in MODELS.values() if m.dialect == "PNA"], ids=lambda model: model.name)
def test_each_pna_names_itself_and_keeps_its_limits(start, model):
    vna = start(model.name, device=OpenPorts())
    assert vna.query("*IDN?").split(",")[1:3] == [model.name, "SIMULATED"]
    for query, limits in [
        ("SENS:FREQ:STAR? MIN;STOP? MAX", model.frequency_hz),
        ("SENS:FREQ:STAR?;STOP?", model.frequency_hz),
        ("SOUR:POW? MIN;POW? MAX", model.power_dbm),
        ("SENS:SWE:POIN? MIN;POIN? MAX", (model.min_points, model.max_points)),
    ]:
        assert tuple(map(float, vna.query(query).split(";"))) == limits
    if not model.is_before("A.10.40"):
        assert tuple(map(float, vna.query("SYST:CAP:FREQ:MIN?;MAX?").split(";"))) == model.frequency_hz
        assert tuple(map(float, vna.query("SYST:CAP:IFBW:CAT?").split(","))) == model.if_bandwidths_hz


@pytest.mark.parametrize(
    ("command", "query", "reply"),
    [
        ("sense1:frequency:start 1.5GHz", ":SENS:FREQ:STAR?", "+1.50000000000E+009"),
        ("SENS:FREQ:STAR 5e9", "SENS:FREQ:STAR?;STOP?", "+5.00000000000E+009;+7.00000000000E+009"),
        ("SENS:FREQ:STOP 5e8", "SENS:FREQ:STAR?", "+1.00000000000E+007"),
        ("SENS:FREQ:CENT 5GHZ;SPAN 1GHZ", "SENS:FREQ:STAR?;STOP?", "+4.50000000000E+009;+5.50000000000E+009"),
        ("SENS:FREQ:CENT 20MHZ", "SENS:FREQ:SPAN?", "+2.00000000000E+007"),
        ("SENS:FREQ:SPAN MAX", "SENS:FREQ:STAR?;STOP?", "+1.00000000000E+007;+2.65000000000E+010"),
        ("SENS:SWE:POIN MAX", "SENSE:SWEEP:POINTS?", "+100001"),
        ("SENS:SWE:POIN 1.01e2\r", "SENS:SWE:POIN?\r", "+101"),
        ("SENS:BWID 1001", "SENS:BANDWIDTH:RES?", "+1.50000000000E+003"),
        ("SENS:BAND 201 kHz", "SENS:BWID?", "+2.80000000000E+005"),
        ("SENS:BAND 700", "SENS:BWID?", "+7.00000000000E+002"),
        ("SOUR:POW:LEV:AMPL -10 dBm", "SOUR1:POW2?", "-1.00000000000E+001"),
        ("SOUR:POW:COUP OFF;:SOUR:POW2 -10", "SOUR:POW1?;POW2?", "+0.00000000000E+000;-1.00000000000E+001"),
        ("SENS:AVER:STAT on;COUN 16;MODE point", "SENS:AVER?;AVER:COUN?;MODE?", "1;+16;POIN"),
        ("SENS:SWE:TIME 2500ms", "SENS:SWE:TIME?;TIME:AUTO?", "+2.50000000000E+000;0"),
        ("SENS:SWE:TIME 2;TIME 0.0", "SENS:SWE:TIME:AUTO?", "1"),
        ("SENS:SWE:TYPE LOGarithmic", "SENS:SWE:TYPE?", "LOG"),
        ("INIT:CONT 0", "TRIG:SEQ:SOUR?", "MAN"),
        ("FORM REAL", "FORM:DATA?", "REAL,32"),
        ("FORM REAL,64;:SENS:SWE:POIN 5;:SYST:PRES", "FORM?;:SENS:SWE:POIN?", "REAL,64;+201"),
        ("FORM REAL,64;:SENS:SWE:POIN 5;*RST", "FORM?;:SENS:SWE:POIN?", "ASC,0;+201"),
        ("SYST:FPR", "CALC:PAR:CAT?;SEL?;:DISP:CAT?", '"NO CATALOG";"";"EMPTY"'),
        ("CALC:PAR:MOD:EXT 'S2_1'", "CALC:PAR:CAT:EXT?", '"CH1_S11_1,S21"'),
        ("CALC:MEAS7:DEF 'S12'", "SYST:MEAS:CAT? 1;:CALC:MEAS7:PAR?", '"1,7";"S12"'),
        ("CALC:PAR:EXT 'a\"b',S22;SEL 'a\"b',fast", "CALC:PAR:SEL?;MNUM?", '"a""b";+2'),
        ("DISP:WIND2 ON;WIND2:TRAC3:FEED 'CH1_S11_1'", "DISP:WIND2:CAT?", '"3"'),
        ("SYST:PERS:MAN 'Acme';MOD 'X1'", "*IDN?", "Acme,X1,SIMULATED,A.17.60.05"),
        ("SYST:ERR:REP:SUNL ON", "SYST:ERR:REP:SUNL?;:SYST:FCOR:CHAN:COUP?", "1;OFF"),
        ("CALC:MEAS1:CONV:FUNC INV", "CALC:MEAS1:CONV:FUNC?", "INV"),
        ("DISP:TRAC:NEW 3", "SYST:ACT:MEAS?;:DISP:CAT?", '"CH2_S11_2";"1,2"'),
        ("CALC:PAR:DEL:ALL", "DISP:WIND:CAT?", '"EMPTY"'),
    ],
)
def test_settings_read_back(vna, command, query, reply):
    vna.send(command)
    assert vna.query(query) == reply


@pytest.mark.parametrize(
    ("message", "number"),
    [
        ("\xff\xfe", -101),
        ("SENS::FREQ?", -102),
        ("SENS:SWE:POIN 5 6", -103),
        ("SENS:SWE:POIN 'five'", -104),
        ("SENS:SWE:POIN 5,6", -108),
        ("*IDN? 1", -108),
        ("SENS:SWE:POIN", -109),
        ("SENS:SWE:POIN 5,", -109),
        ("SENS:FREQUENCYSTART?", -112),
        ("SENS:FREQU:STAR?", -113),
        ("SENS:FREQ2:STAR?", -113),
        ("SENS:FREQ:DATA?", -113),
        ("*IDN", -113),
        ("CALC:CONV?", -113),
        ("SENS:CORR:IMP?", -113),
        ("SENS:BWID 10;SENS:SWE:POIN 5", -113),
        ("SENS2:SWE:POIN?", -114),
        ("CALC0:PAR:EXT 'a',S11", -114),
        ("CALC201:PAR:EXT 'a',S11", -114),
        ("SOUR:POW3 0", -114),
        ("SENS:FREQ:STAR 1 dBm", -131),
        ("SENS:SWE:POIN 5 Hz", -138),
        ("CALC:PAR:SEL 'open", -151),
        ("SENS:SWE:POIN #x", -161),
        ("SENS:SWE:POIN #13a\nb", -168),
        ("*TRG", -211),
        ("INIT", -213),
        ("SENS:SWE:POIN 100002", -222),
        ("SENS:SWE:POIN 1e99999999999999999999999", -222),
        ("SENS:FREQ:STOP 27GHz", -222),
        ("SENS:SWE:POIN #9999999999", -223),
        pytest.param("SENS:SWE:POIN " + "1" * 300_000, -223, id="oversized"),
        ("SENS:SWE:TYPE SEGM", -224),
        ("FORM REAL,16", -224),
        ("CALC:PAR:EXT 'a',S31", -224),
        ("CALC:DATA:SNP:PORTS? '1,3'", -224),
        ("CALC:PAR:DEL 'CH1_S11_1';:CALC:DATA? SDATA", 103),
        ("CALC2:PAR:EXT 'CH1_S11_1',S21", 104),
        ("CALC:PAR:SEL 'ch1_s11_1'", 106),
        ("CALC:MEAS9:DATA:SDATA?", 106),
        ("DISP:WIND:TRAC1:FEED 'CH1_S11_1'", 110),
    ],
)
def test_a_bad_command_queues_one_error_sends_no_reply_and_changes_nothing(vna, message, number):
    vna.write(message)
    assert vna.errors() == [number]
    assert vna.query("SENS:SWE:POIN?;:SYST:CHAN:CAT?") == '+201;"1"'


def test_an_older_pna_has_the_older_commands(start):
    older = start("E8361C", ideal=True)
    assert older.query("SENS:CORR:CSET:CAT? NAME;:SENS:BWID?") == '"Simulated_2port";+4.00000000000E+004'
    assert (older.values("CALC:X?")[-1], abs(older.trace()[0])) == pytest.approx((3e9, 0.1))


def test_a_refused_command_lets_its_chain_go_on_and_an_unknown_one_ends_it(vna):
    assert vna.query("SENS:SWE:POIN 0;POIN?;BOGUS;POIN 5;POIN?") == "+201"
    assert vna.errors() == [-222, -113]


HEADERS = """SENS:FREQ:STAR SENS:FREQ:CENT SENS:FREQ:SPAN SENS:BWID SENS:SWE:TIME SENS:SWE:TYPE SENS:SWE:MODE
SENS:AVER SENS:AVER:COUN SENS:SWE:GRO:COUN SENS:CORR SOUR:POW OUTP FORM CALC:FORM CALC2:PAR:EXT CALC:PAR:MNUM
CALC:PAR:DEL SYST:CHAN:DEL *ESE *RST INIT INIT:CONT ABOR CALC:DATA CALC:DATA:SNP:PORTS SENS:CORR:COLL:METH
SENS:CORR:COLL SENS:CORR:COLL:GUID:INIT SENS:CORR:COLL:GUID:SAVE SENS:CORR:CSET:COPY SENS:CORR:CSET:ACT CSET:DEL
CALC:SMO DISP:TRAC:NEW SENS:CORR:CSET:NAME SOUR:POW:ATT:AUTO SENS:CORR:PREF:CSET:SAVE"""
ARGUMENTS = """0 1 2 -1 1e999 1e-999 2GHz MIN MAX ON LOG GRO SING HOLD GDEL SWR S21 SDATA FDATA '1,2' '' #11x #HFF
REFL3 ECAL1 Simulated_2port"""


@shares_a_server
@given(
    st.lists(
        st.tuples(
            st.sampled_from(HEADERS.split()),
            st.sampled_from([" ", " ", "? "]),
            st.lists(st.sampled_from(ARGUMENTS.split()), max_size=2).map(",".join),
        ).map("".join),
        max_size=20,
    )
)
def test_no_sequence_of_commands_breaks_the_simulator(start, commands):
    vna = start()
    vna.write(*commands, "FORM ASC;:CALC:DATA? FDATA", "*IDN?")
    while "SIMULATED" not in (reply := vna.read()):
        assert reply, "the server hung up"
    assert -310 not in vna.errors()
    vna.simulator.close()
    vna.close()


def test_a_channel_comes_with_its_first_measurement_and_has_its_own_settings(vna):
    vna.send("CALC3:PAR:DEF:EXT 'mine',S21", "SENS3:SWE:POIN 11")
    assert vna.query("SYST:CHAN:CAT?;:SYST:ACT:CHAN?;:CALC3:PAR:SEL?") == '"1,3";+1;""'
    vna.send("CALC3:PAR:SEL 'mine'")
    assert vna.query("SYST:ACT:CHAN?;MEAS?;:SENS1:SWE:POIN?;:SENS3:SWE:POIN?") == '+3;"mine";+201;+11'
    vna.send("SYST:CHAN:DEL 3")
    assert vna.query("SYST:CHAN:CAT?;:SYST:ACT:CHAN?;:SYST:MEAS:CAT?") == '"1";+1;"1"'


def test_the_error_queue_keeps_the_oldest_and_marks_an_overflow(vna):
    vna.write("SENS:SWE:POIN 0", *["BOGUS"] * 150)
    assert vna.query("SYST:ERR:COUN?") == "+100"
    assert vna.query("SYST:ERR?") == '-222,"Data out of range; the limits are 1 to 100001"'
    assert vna.errors() == [-113] * 98 + [-350]


def test_errors_reach_the_event_register_and_the_status_byte(vna):
    assert vna.query("*ESR?;*ESR?") == "+128;+0"
    vna.write("BOGUS", "SENS:SWE:POIN 0", "CALC:PAR:SEL 'none'")
    assert vna.query("*STB?;*ESE 32;*STB?;*SRE 32;*STB?") == "+4;+36;+100"
    assert vna.query("*ESR?;*STB?;*CLS;*STB?;*ESE?") == "+56;+4;+0;+32"
