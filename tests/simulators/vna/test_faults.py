import contextlib

import pytest
from pyvisa import VisaIOError

from loomwave.simulators.em.errors import InputError
from loomwave.simulators.vna import FAULTS, ECalModule

SETTINGS = "SENS:FREQ:STAR?;STOP?;:SENS:SWE:POIN?;:SOUR:POW?;:SENS:AVER?;:CALC:PAR:CAT?"
BLOCK = "FORM REAL,64;:SENS:X?"
BLOCK_BYTES = len("#41608") + 1608 + 1
# PyVISA-py notices a reset at once, but an orderly close only after its time-out.
DROP_BY_RESET = 2


def provoke(link, message="*WAI"):
    """A VXI-11 write returns when it has been carried out, so this stops exactly at the fault."""
    simulator = link.other.simulator
    before = len(simulator.faults_struck)
    for count in range(1, 62):
        link.write(message)
        if len(simulator.faults_struck) > before:
            return count
        if "?" in message:
            link.clear()
    raise AssertionError("the fault did not strike")


def test_the_seed_fixes_the_moment(link):
    def moment(seed):
        link.other.simulator.inject("stale-error", seed=seed)
        return provoke(link)

    moments = [moment(seed) for seed in range(6)]
    assert moments == [moment(seed) for seed in range(6)]
    assert len(set(moments)) > 3
    assert len(link.other.errors()) == 12


def test_a_trigger_brings_the_moment_within_the_capture(link):
    for seed in range(8):
        link.other.simulator.inject("stale-error", seed=seed)
        link.write("SENS:SWE:MODE SING" + ";*WAI" * 20)
        assert len(link.other.simulator.faults_struck) == seed + 1


@pytest.mark.parametrize("fault", FAULTS)
def test_a_cleared_fault_does_nothing(vna, fault):
    before = vna.query(SETTINGS)
    vna.simulator.inject(fault)
    vna.simulator.clear_faults()
    for _ in range(15):
        vna.sweep()
        assert len(vna.values("SENS:X?")) == 201
    assert vna.query(f"{SETTINGS};:SENS:CORR:CKIT:ECAL:LIST?;:SYST:ERR:COUN?") == f"{before};+1;+0"


@pytest.mark.parametrize(("fault", "options"), [("gremlin", {}), ("late-reply", {"late_seconds": -1})])
def test_a_bad_fault_is_refused(vna, fault, options):
    with pytest.raises(InputError, match=r"known faults are drop|zero or more"):
        vna.simulator.inject(fault, **options)


@pytest.mark.parametrize("seed", range(4))
def test_a_drop_ends_the_socket_and_a_new_one_works(vna, connect, seed):
    vna.simulator.inject("drop", seed=seed)
    with contextlib.suppress(ConnectionResetError):
        assert vna.query("*WAI;" * 60 + "*OPC?") == ""
    assert vna.simulator.faults_struck == ["drop"]
    assert connect(vna.simulator).query("*OPC?") == "+1"


def test_a_drop_ends_a_vxi11_connection_and_a_new_one_works(link, visa):
    simulator = link.other.simulator
    simulator.inject("drop", seed=DROP_BY_RESET)
    with pytest.raises(ConnectionError):
        link.write("*WAI;" * 60)
    successor = visa(simulator.vxi11_resource)
    assert successor.query("*OPC?") == "+1"
    successor.close()


def test_a_stalled_socket_is_deaf_until_the_fault_is_cleared_but_another_works(vna, connect):
    vna.simulator.inject("stall")
    vna.write("*WAI;" * 60 + ":SENS:SWE:POIN 5;POIN?")
    while not vna.simulator.faults_struck:
        pass
    assert connect(vna.simulator).query("SENS:SWE:POIN?") == "+201"
    vna.simulator.clear_faults()
    assert vna.query("*OPC?") == "+1"


def test_device_clear_ends_a_stall(link):
    link.other.simulator.inject("stall")
    provoke(link)
    link.write("*IDN?")
    assert not link.read_stb() & 16
    link.clear()
    assert link.query("*OPC?") == "+1"


def test_a_late_reply_on_the_socket_is_held_back_and_close_does_not_wait_for_it(vna):
    vna.simulator.inject("late-reply", late_seconds=1e6)
    vna.write("*WAI;" * 60 + "*IDN?", "*OPC?")
    while not vna.simulator.faults_struck:
        pass
    vna.simulator.close()
    assert vna.replies.read() == b""


def test_a_late_reply_on_the_socket_still_comes_first(vna):
    vna.simulator.inject("late-reply", late_seconds=0.01)
    vna.write("*WAI;" * 60 + "*IDN?")
    assert "SIMULATED" in vna.query("*OPC?")
    assert vna.simulator.faults_struck == ["late-reply"]


@pytest.mark.parametrize(("cleared", "reply"), [(True, "+1"), (False, "+201")])
@pytest.mark.parametrize("reopened", [True, False])
def test_a_late_reply_on_vxi11_answers_the_next_question_unless_cleared(link, visa, reopened, cleared, reply):
    simulator = link.other.simulator
    simulator.inject("late-reply", late_seconds=0.02)
    provoke(link, "SENS:SWE:POIN?")
    if reopened:
        link.close()
        link = visa(simulator.vxi11_resource)
    if cleared:
        link.clear()
    assert link.query("*OPC?") == reply
    link.close()


def test_a_read_times_out_before_a_late_reply(link):
    link.other.simulator.inject("late-reply", late_seconds=1e6)
    provoke(link, "*IDN?")
    link.timeout = 20
    with pytest.raises(VisaIOError, match="TMO"):
        link.read()
    assert link.other.errors() == []


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("fault", ["cut-block", "fragmented-block"])
def test_a_cut_block_loses_bytes_and_a_fragmented_one_does_not(vna, fault, seed):
    vna.write(BLOCK)
    whole = vna.replies.read(BLOCK_BYTES)
    vna.simulator.inject(fault, seed=seed)
    vna.write(BLOCK, BLOCK, "*IDN?")
    received = b""
    while b"Agilent" not in received:
        received += vna.replies.readline()
    assert vna.simulator.faults_struck == [fault]
    assert received.count(whole) == (1 if fault == "cut-block" else 2)


def test_a_fragmented_block_on_vxi11_comes_in_short_reads_and_is_whole(link):
    link.write(BLOCK)
    whole = link.read_bytes(BLOCK_BYTES)
    link.other.simulator.inject("fragmented-block")
    provoke(link, BLOCK)
    session = link.visalib.sessions[link.session]
    assert session.interface.device_read(session.link, 9999, 9000, 0, 0, 0) == (0, 0, b"#")
    assert link.read_bytes(BLOCK_BYTES - 1) == whole[1:]


@pytest.mark.parametrize("remedy", ["clear", "restart"])
def test_one_sweep_never_ends(vna, remedy):
    vna.simulator.inject("endless-sweep")
    assert vna.query("SENS:SWE:MODE SING;MODE?;:STAT:OPER:COND?") == "SING;+16"
    if remedy == "clear":
        vna.simulator.clear_faults()
    else:
        vna.send("ABOR", "SENS:SWE:MODE SING")
    assert vna.query("*OPC?;:SENS:SWE:MODE?") == "+1;HOLD"
    assert vna.simulator.faults_struck == ["endless-sweep"]


@pytest.mark.parametrize(
    ("model", "listing", "none", "run", "number"),
    [
        ("N5242A", "SENS:CORR:CKIT:ECAL:LIST?", "+0", "SENS:CORR:COLL:METH SPARSOLT;ACQ ECAL1", 172),
        ("E5071C", "SYST:COMM:ECAL:CAT?", '""', "SENS:CORR:COLL:ECAL:SOLT2 1,2", 31),
    ],
)
def test_a_missing_module_is_not_listed_and_does_not_run(start, model, listing, none, run, number):
    vna = start(model, device=ECalModule())
    vna.send("SENS:FREQ:STAR 1GHz")
    vna.simulator.inject("missing-ecal")
    assert vna.query(f"{listing};:{run}") == none
    assert vna.errors() == [number]
    vna.simulator.clear_faults()
    vna.send(run)


def test_the_front_panel_changes_one_setting_and_clearing_puts_it_back(vna):
    before, changed = vna.query(SETTINGS).split(";"), set()
    for seed in range(40):
        vna.simulator.inject("front-panel", seed=seed)
        after = vna.query("*WAI;" * 60 + f":{SETTINGS}").split(";")
        (index,) = (index for index, value in enumerate(before) if value != after[index])
        changed.add(index)
        vna.simulator.clear_faults()
        assert vna.query(SETTINGS).split(";") == before
    assert len(changed) == len(before)
