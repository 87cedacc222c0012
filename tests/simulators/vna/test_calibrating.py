"""Calibrating by each route, in both dialects."""

from datetime import datetime

import numpy as np
import pytest
import skrf
from skrf.media import DefinedGammaZ0

from loomwave.simulators.em.errors import InputError
from loomwave.simulators.vna import ECalModule, Standard, Thru

GRID = np.linspace(1e9, 3e9, 201)
GUIDED = "SENS:CORR:COLL:GUID"
STANDARDS = [*(Standard(kind, port) for port in (1, 2) for kind in ("open", "short", "load")), Thru()]


@pytest.fixture
def pna(start):
    return start(noise=False, calibrated=False, firmware="A.17.60")


def begin_guided(vna, kit="85052B", ports=(1, 2)):
    for port in ports:
        vna.send(f"{GUIDED}:CONN:PORT{port} 'APC 3.5 male'", f"{GUIDED}:CKIT:PORT{port} '{kit}'")
    vna.send(f"{GUIDED}:INIT")


def pna_solt(vna, standards=STANDARDS):
    begin_guided(vna)
    for step, standard in reversed(list(enumerate(standards, 1))):
        vna.simulator.attach(standard)
        vna.send(f"{GUIDED}:ACQ STAN{step}")
    vna.send(f"{GUIDED}:SAVE")


def pna_ecal(vna, module=ECalModule(), method="SPARSOLT"):
    vna.simulator.attach(module)
    vna.send(f"SENS:CORR:COLL:METH {method};ACQ ECAL1,CHAR0")


def pna_guided_ecal(vna):
    begin_guided(vna, "N4691-60004 ECal")
    vna.simulator.attach(ECalModule((2, 1)))
    assert vna.query(f"{GUIDED}:STEPS?") == "+1"
    vna.send(f"{GUIDED} STAN1", f"{GUIDED}:SAVE")


def ena_solt(vna, standards=STANDARDS):
    vna.send("SENS:CORR:COLL:METH:SOLT2 1,2")
    commands = [f"{node} {port}" for port in (1, 2) for node in ("OPEN", "SHOR", "LOAD")] + ["THRU 1,2;THRU 2,1"]
    for command, standard in zip(commands, standards, strict=True):
        vna.simulator.attach(standard)
        vna.send(f"SENS:CORR:COLL:{command}")
    vna.send("SENS:CORR:COLL:SAVE")


def ena_ecal(vna):
    vna.simulator.attach(ECalModule())
    vna.send("SENS:CORR:COLL:ECAL:SOLT2 1,2")


def measured(vna, device):
    vna.simulator.attach(device)
    if "E50" in vna.query("*IDN?"):
        return vna.ena_s_matrix()
    vna.sweep()
    return vna.s_matrix()


def error(vna, device, grid=GRID):
    return np.abs(measured(vna, device) - device.s_parameters(grid)).max()


def test_the_standards_agree_with_scikit_rf():
    medium = DefinedGammaZ0(skrf.Frequency.from_f(GRID, unit="Hz"), z0=50, gamma=2j * np.pi * GRID)
    # With this propagation constant, a length in metres is a delay in seconds.
    open_ = medium.line(30e-12, "m") ** medium.shunt_capacitor(50e-15) ** medium.open()
    short = medium.line(32e-12, "m") ** medium.inductor(2e-12) ** medium.short()
    for kind, expected in {"open": open_.s, "short": short.s, "load": medium.match().s}.items():
        s = Standard(kind, 2).s_parameters(GRID)
        np.testing.assert_allclose(s[:, 1, 1], expected.ravel(), atol=1e-9)
        assert np.all(s[:, 0] == [1, 0])


@pytest.mark.parametrize(
    "make",
    [lambda: Standard("thru", 1), lambda: Standard("open", 3), lambda: ECalModule((1, 1)), lambda: ECalModule(())],
)
def test_an_impossible_standard_is_refused(make):
    with pytest.raises(InputError):
        make()


@pytest.mark.parametrize(
    ("model", "calibrate"),
    [
        *[(model, route) for model in ("N5242A", "N5230A") for route in (pna_solt, pna_ecal, pna_guided_ecal)],
        *[(model, route) for model in ("E5071C", "E5061B", "E5063A") for route in (ena_solt, ena_ecal)],
    ],
)
def test_a_device_is_wrong_before_calibration_and_comes_back_after(start, isolator, model, calibrate):
    vna = start(model, noise=False, calibrated=False)
    assert vna.query("SENS:CORR?") == "0"
    assert error(vna, isolator()) > 0.5
    calibrate(vna)
    assert error(vna, isolator()) < 1e-5


@pytest.mark.parametrize(("model", "calibrate"), [("N5242A", pna_solt), ("E5071C", ena_solt)])
@pytest.mark.parametrize("step", range(7))
def test_a_standard_left_on_from_another_step_shows(start, isolator, model, calibrate, step):
    vna = start(model, noise=False, calibrated=False)
    calibrate(vna, [*STANDARDS[:step], STANDARDS[step - 1], *STANDARDS[step + 1 :]])
    assert 0.05 < error(vna, isolator()) < 1e30


def test_noise_on_the_standards_stays_in_the_calibration(start, isolator):
    errors = []
    for power_dbm in (0, -30):
        vna = start(calibrated=False)
        vna.send(f"SOUR:POW {power_dbm}")
        pna_ecal(vna)
        vna.send("SOUR:POW 10", "SENS:BWID 1")
        errors.append(error(vna, isolator()))
    assert errors[1] / errors[0] == pytest.approx(10 ** (30 / 20), rel=0.2)


def test_a_one_port_calibration_leaves_the_other_parameters_raw(pna, isolator):
    pna.send("CALC:PAR:EXT 'b',S22;SEL 'b'")
    raw = measured(pna, isolator())
    pna_ecal(pna, ECalModule((2,)), "REFL3")
    assert pna.query("CALC:MEAS1:CORR:IND?;:CALC:MEAS2:CORR:IND?;:SENS:CORR?") == "NONE;MAST;1"
    np.testing.assert_array_equal(measured(pna, isolator()).reshape(-1, 4)[:, :3], raw.reshape(-1, 4)[:, :3])
    short = Standard("short", 2)
    np.testing.assert_allclose(measured(pna, short)[:, 1, 1], short.s_parameters(GRID)[:, 1, 1], atol=1e-5)


@pytest.mark.parametrize(
    ("change", "state"),
    [
        ("SENS:AVER ON", "1;MAST"),
        ("SOUR:POW -5;:SENS:BWID 10", "1;MAST"),
        ("SENS:FREQ:STAR 1.5GHz", "1;INT"),
        ("SENS:SWE:POIN 77;POIN 201", "1;MAST"),
        ("SENS:FREQ:STOP 4GHz", "0;NONE"),
        ("SENS:SWE:TYPE LOG", "0;NONE"),
        ("SENS:FREQ:STOP 4GHz;STOP 3GHz", "0;NONE"),
        ("SENS:FREQ:STOP 4GHz;STOP 3GHz;:SENS:CORR ON", "1;MAST"),
        ("SENS:CORR:INT OFF;:SENS:SWE:POIN 77", "0;NONE"),
        ("SENS:CORR:CSET:DEAC", "0;NONE"),
        ("CSET:DEL 'ch1_calreg'", "0;NONE"),
        ("SYST:PRES", "0;NONE"),
    ],
)
def test_the_indicator_follows_the_sweep(pna, change, state):
    pna_ecal(pna)
    pna.send(change)
    assert pna.query("SENS:CORR?;:CALC:CORR:IND?") == state


@pytest.mark.parametrize(("points", "low", "high"), [(201, 0, 1e-4), (5, 0.1, 10)])
def test_interpolation_is_good_only_from_a_grid_that_follows_the_cables_phase(pna, isolator, points, low, high):
    pna.send(f"SENS:SWE:POIN {points}")
    pna_ecal(pna)
    pna.send("SENS:SWE:POIN 77")
    assert low < error(pna, isolator(), np.linspace(1e9, 3e9, 77)) < high


def test_a_cal_set_is_copied_dated_recalled_in_another_channel_and_deleted(pna):
    assert pna.query("CSET:CAT?;:SENS:CORR:CSET:ACT? NAME") == '"";"No Calset Selected"'
    before = datetime.now().replace(microsecond=0)
    pna_ecal(pna)
    pna.send("SENS:CORR:CSET:COPY 'Mine'", "CALC2:PAR:EXT 'b',S21;SEL 'b'")
    assert pna.query("CSET:CAT?;EXIS? 'mine';EXIS? 'yours';:SENS2:CORR?") == '"CH1_CALREG,Mine";1;0;0'
    saved = datetime(*map(int, pna.query("CSET:DATE? 'Mine';TIME? 'Mine'").replace(";", ",").split(",")))
    assert before <= saved <= datetime.now()
    guid = pna.query("SENS:CORR:CSET:CAT?").strip('"').split(",")[1]
    pna.write("SENS2:CORR:CSET:ACT 'Mine',0", f"SENS2:CORR:CSET:ACT '{guid}',1", "SENS:CORR:CSET:DEL 'Mine'")
    assert pna.errors() == [-221, 165]
    assert pna.query("CALC2:CORR:IND?;:SENS2:CORR:CSET:ACT? NAME") == 'MAST;"Mine"'
    np.testing.assert_array_equal(pna.values("SENS2:X?"), GRID)
    pna.send("SYST:PRES", "SENS:CORR:CSET:DEL 'Mine'")
    assert pna.query("CSET:CAT?") == '"CH1_CALREG"'


def test_the_guide_prompts_for_each_step_and_saves_only_when_all_are_done(pna):
    begin_guided(pna)
    assert pna.query(f"{GUIDED}:STEPS?;DESC? 5;DESC? 7") == (
        '+7;"Connect APC 3.5 male SHORT to port 2";"Connect THRU between port 1 and port 2"'
    )
    pna.send(f"{GUIDED}:CONN:PORT1 'Not used'", f"{GUIDED}:INIT", f"{GUIDED} STAN1", f"{GUIDED} STAN3")
    pna.write(f"{GUIDED}:SAVE", f"{GUIDED} STAN4")
    assert pna.errors() == [-221, -222]
    pna.write(f"{GUIDED} STAN2", f"{GUIDED}:SAVE:CSET 'unknown'", f"{GUIDED}:SAVE ON")
    assert pna.errors() == [163]
    assert pna.query("CSET:CAT?;:SENS:CORR:CSET:ACT? NAME") == '"CalSet_1,CH1_CALREG";"CalSet_1"'


def test_the_preference_says_where_a_calibration_goes_and_only_a_users_set_can_be_named(pna):
    pna_ecal(pna)
    pna.write("SENS:CORR:CSET:NAME 'Mine'", "CALC2:PAR:EXT 'b',S11;:SENS2:CORR:CSET:ACT 'CH1_CALREG',1")
    assert pna.errors() == [-224, -221]
    pna.send("SENS:CORR:PREF:CSET:SAVE USER")
    pna_ecal(pna)
    pna.send("SENS:CORR:CSET:NAME 'Mine'", "SENS:CORR:PREF:CSET:SAVE REUS")
    pna_ecal(pna, method="REFL3")
    assert pna.query("CSET:CAT?;:SENS:CORR:CSET:NAME?;:CALC:CORR:TYPE?") == '"CH1_CALREG,Mine";"Mine";"Full 1 Port(1)"'


def test_an_abandoned_calibration_leaves_the_old_one(start, isolator):
    vna = start(noise=False)
    before = measured(vna, isolator())
    begin_guided(vna)
    vna.send(f"{GUIDED} STAN1", f"{GUIDED}:ABOR")
    assert vna.query(f"{GUIDED}:STEPS?;CONN:PORT1?") == '+0;"Not used"'
    np.testing.assert_array_equal(measured(vna, isolator()), before)


@pytest.mark.parametrize(
    ("message", "number"),
    [
        ("SENS:CORR ON", 168),
        ("SENS:CORR:CSET:ACT 'none',1", 163),
        ("SENS:CORR:COLL:ACQ ECAL1", -221),
        ("SENS:CORR:COLL:METH SPARSOLT;ACQ ECAL1", 172),
        ("SENS:CORR:COLL:METH REFL3;ACQ ECAL2", 172),
        ("SENS:CORR:COLL:METH REFL3;ACQ ECAL1,CHAR1", 175),
        ("SENS:FREQ:STOP 30GHz;:SENS:CORR:COLL:METH REFL3;ACQ ECAL1", 172),
        (f"{GUIDED}:CONN:PORT1 'apc 3.5 male'", -224),
        (f"{GUIDED}:CONN:PORT1 'APC 3.5 male';:{GUIDED}:CKIT:PORT1 '85032F'", -224),
        (f"{GUIDED}:INIT", -221),
        (f"{GUIDED} STAN1", -221),
    ],
)
def test_a_calibration_that_cannot_be_made_is_refused(start, message, number):
    vna = start("N5245A", calibrated=False)
    vna.simulator.attach(ECalModule((1,)))
    vna.write(message)
    assert vna.errors() == [number]
    assert vna.query("SENS:CORR?") == "0"


def test_the_module_is_on_the_usb_before_it_is_on_the_ports(pna):
    assert pna.query("SENS:CORR:CKIT:ECAL:LIST?;CLIS?;ORI? 1;TEMP:COND?") == "+1;0;+0;NOM"
    facts = dict(item.split(": ") for item in pna.query("SENS:CORR:CKIT:ECAL1:INF? CHAR0").strip('"').split(", "))
    assert f"{facts['ModelNumber']} ECal {facts['SerialNumber']}" in pna.query(f"{GUIDED}:CKIT:CAT? 'APC 3.5 male'")
    pna.simulator.attach(ECalModule((2, 1)))
    assert pna.query("SENS:CORR:CKIT:ECAL1:ORI? 1;ORI? 2") == "+2;+1"


@pytest.mark.parametrize(("port_map", "right"), [("A2,B1", True), ("A1,B2", False)])
def test_an_orientation_given_by_hand_is_believed(pna, isolator, port_map, right):
    pna.send(f"SENS:CORR:PREF:ECAL:ORI OFF;PMAP ECAL1,'{port_map}'")
    pna_ecal(pna, ECalModule((2, 1)))
    assert (error(pna, isolator()) < 1e-5) == right


def test_an_acquisition_holds_off_later_commands_unless_it_is_asynchronous(start):
    vna = start(calibrated=False, time_scale=1)
    vna.simulator.attach(ECalModule())
    vna.send("SENS:CORR:COLL:METH SPARSOLT", "SENS:SWE:TIME 1000")
    assert vna.query("SENS:CORR:COLL ECAL1,CHAR0,ASYN;:SENS:CORR?;:ABOR;*OPC?;:SENS:CORR?") == "0;+1;0"
    assert vna.query("SENS:SWE:TIME 0;:SENS:CORR:COLL ECAL1;:SENS:CORR?") == "1"


def test_on_an_ena_the_next_standard_aborts_one_that_was_not_waited_for(start, clock):
    vna = start("E5071C", calibrated=False, time_scale=1)
    vna.write("SENS:CORR:COLL:SAVE", "SENS:CORR:COLL:METH:SOLT1 2")
    assert vna.errors() == [22]
    for command in ("OPEN 2;SHOR 2", "LOAD 2"):
        vna.send(f"SENS:CORR:COLL:{command}")
        clock.now += 1
    assert vna.query("SENS:CORR:COLL:SAVE;:SYST:ERR?").startswith('+20,"Additional standard needed; the open')
    vna.send("SENS:CORR:COLL:OPEN 2")
    clock.now += 1
    assert vna.query("SENS:CORR:COLL:SAVE;:SENS:CORR:TYPE1?;TYPE4?") == "NONE,0,0,0,0;SOLT1,2,0,0,0"


def test_an_ena_refuses_ecal_off_the_rf_path(start):
    vna = start("E5063A", calibrated=False)
    vna.simulator.attach(ECalModule((1,)))
    assert vna.query("SENS:CORR:COLL:ECAL:PATH? 1;PATH? 2;SOLT2 1,2;:SENS:CORR?") == "+1;+0;0"
    assert vna.errors() == [32]


@pytest.mark.parametrize(("contents", "corrected"), [("CST", True), ("STAT", False)])
def test_an_ena_state_file_brings_back_the_set_up_and_if_asked_the_calibration(start, isolator, contents, corrected):
    vna = start("E5071C", noise=False, calibrated=False)
    ena_ecal(vna)
    vna.send("CALC2:PAR:COUN 3;:CALC2:PAR3:SEL;DEF S22", "TRIG:SOUR BUS", "MMEM:STOR:SALL ON")
    vna.send(f"MMEM:STOR:STYP {contents};:MMEM:STOR 'Mine.sta'", "*RST", "MMEM:LOAD 'd:/mine.STA'")
    assert vna.query("SERV:CHAN2:TRAC:ACT?;:CALC2:PAR3:DEF?;:TRIG:SOUR?;:INIT:CONT?") == "+3;S22;BUS;1"
    assert (error(vna, isolator()) < 1e-5) == corrected
    assert vna.query("MMEM:CAT? 'D:'").strip('"').split(",")[2::3] == ["Mine.sta"]
    vna.write("MMEM:DEL 'Mine.sta'", "MMEM:LOAD 'Mine.sta'")
    assert vna.errors() == [-256]
