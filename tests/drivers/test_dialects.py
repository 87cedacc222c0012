"""Choosing a dialect, finding instruments, and firmware that lacks what the simulator has."""

from dataclasses import replace
from types import SimpleNamespace

import pytest
import pyvisa
from wire import SWEEP, ask, calibrate_by_ecal, is_the_device, measure, relay, simulated, unused_resource

from loomwave.drivers import ECalModule, Identity, InstrumentError, RequestError, connect, find_instruments
from loomwave.drivers.scpi_text import quoted, split_replies, unquoted
from loomwave.simulators.vna import MODELS


def lacking(simulator, *fragments, silently=False):
    """A relay to a firmware that does not know the queries with these fragments."""

    def reject(line):
        if not any(fragment in line for fragment in fragments):
            return None
        ask(simulator.resource, "*ESE?;:NO:SUCH:QUERY?")
        return b"+0\n" if line.startswith("*ESE?") and not silently else b""

    return relay(simulator.resource, reject)


@pytest.mark.parametrize("model", MODELS)
def test_every_simulated_model_is_known(model):
    with simulated(model, ideal=True) as (_, resource):
        assert is_the_device(measure(resource))


@pytest.mark.parametrize(("model", "dialect"), [("N5242A", "pna"), ("E8362C", "pna-old"), ("E5061B", "ena")])
def test_an_unknown_model_is_driven_once_its_dialect_is_named(model, dialect):
    with (
        simulated(model, ideal=True) as (simulator, _),
        relay(simulator.resource, {"*IDN?": b"Acme, VNA 9, 1, 2\n"}.get) as resource,
    ):
        with pytest.raises(RequestError, match=r"Unknown model: Acme VNA 9.* pna, pna-old, ena"):
            connect(resource)
        assert is_the_device(measure(resource, dialect=dialect))


@pytest.mark.parametrize("transport", ["socket", "vxi11"])
@pytest.mark.parametrize(("model", "dialect"), [("N5242A", "ena"), ("E5071C", "pna")])
def test_the_wrong_dialect_is_explained_from_the_error_queue(model, dialect, transport, silences):
    """Report 8."""
    silences.after("SERV:CHAN:ACT|SYST:ACT:CHAN")
    with simulated(model, transport) as (_, resource), pytest.raises(InstrumentError, match="-113 Undefined header"):
        measure(resource, dialect=dialect, timeout=0.3)


def test_a_pna_with_no_measurement_at_all():
    with simulated("N5242A", ideal=True) as (_, resource):
        ask(resource, "SYST:FPR")
        assert is_the_device(measure(resource))


def test_an_ena_that_does_not_tell_its_limits_is_still_refused_with_them():
    with (
        simulated("E5061B", calibrated=False) as (simulator, _),
        lacking(simulator, "SERV:SWE") as resource,
        connect(resource) as analyzer,
    ):
        analyzer.configure(SWEEP, (1, 2))
        calibrate_by_ecal(simulator, analyzer, "KEPT")
        for change, limit in ({"stop_hz": 4e9}, "100 kHz to 3 GHz"), ({"points": 1602}, "1601 points"):
            with pytest.raises(RequestError, match=limit):
                analyzer.configure(replace(SWEEP, **change), (1, 2))
        assert is_the_device(analyzer.sweep())


def test_an_ena_that_lists_no_modules_still_runs_an_ecal():
    with (
        simulated("E5063A", calibrated=False) as (simulator, _),
        lacking(simulator, "SYST:COMM:ECAL", "TRIG:AVER", "ECAL:ORI") as resource,
        connect(resource) as analyzer,
    ):
        analyzer.configure(SWEEP, (1, 2))
        assert analyzer.calibrator.ecal_modules() == [ECalModule()]
        calibrate_by_ecal(simulator, analyzer, "BLIND")
        assert is_the_device(analyzer.sweep())


def test_an_option_that_is_missing_counts_as_off_even_if_the_whole_message_goes_unanswered(silences):
    silences.after("FILT:TIME")
    with (
        simulated("N5242A") as (simulator, _),
        lacking(simulator, "FILT:TIME", silently=True) as resource,
        connect(resource, timeout=0.3) as analyzer,
    ):
        ask(simulator.resource, "CALC:FILT:TIME:STAT ON;:CALC:SMO ON")
        assert [each.name for each in analyzer.alterations()] == ["smoothing"]


def test_bad_addresses_and_dialects():
    with pytest.raises(InstrumentError, match="Cannot reach"):
        connect(unused_resource())
    with pytest.raises(RequestError, match="not a VISA address"):
        connect("the one by the window")
    with pytest.raises(RequestError, match="Unknown dialect"):
        connect(unused_resource(), dialect="hp")


def test_identities():
    assert Identity.parse("CMT, M5180, 23047001, 25.3.1/2").model == "M5180"
    assert Identity.parse("Agilent Technologies,N9918A,MY53103462,A.07.50,2014-05-14.13:27").serial == "MY53103462"
    with pytest.raises(InstrumentError, match="not an instrument's identity"):
        Identity.parse("HTTP/1.1 400 Bad Request")


def test_text_cannot_break_out_of_a_string():
    text = 'a";*RST;"b'
    assert [unquoted(reply) for reply in split_replies(f"{quoted(text)};+1")] == [text, "+1"]
    with pytest.raises(RequestError, match="plain ASCII"):
        quoted("a\n*RST")


def test_finding_lists_instruments_and_opens_none(monkeypatch):
    listing = ("USB0::1::2::A::INSTR", "ASRL1::INSTR", "GPIB0::INTFC", "GPIB0::16::INSTR", "GPIB0::16::INSTR")
    monkeypatch.setattr(pyvisa, "ResourceManager", lambda: SimpleNamespace(list_resources=lambda _: listing))
    assert find_instruments() == ["GPIB0::16::INSTR", "USB0::1::2::A::INSTR"]


def test_a_search_that_fails_says_what_to_check(monkeypatch):
    def fail(_):
        raise OSError("no backend")

    monkeypatch.setattr(pyvisa, "ResourceManager", lambda: SimpleNamespace(list_resources=fail))
    with pytest.raises(InstrumentError, match=r"no backend.*Check the VISA installation"):
        find_instruments()
