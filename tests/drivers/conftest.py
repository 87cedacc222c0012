from dataclasses import dataclass

import pytest
from wire import LINKS, SWEEP, ask, simulated

from loomwave.drivers import connect
from loomwave.simulators.vna import Simulator

_OF_EVERY_CHANNEL = (
    *("SENS{}:SWE:TYPE?", "SENS{}:FREQ:STAR?", "SENS{}:FREQ:STOP?", "SENS{}:SWE:POIN?", "SENS{}:BWID?", "SOUR{}:POW?"),
    *("SENS{}:AVER?", "SENS{}:AVER:COUN?", "SENS{}:CORR:STAT?", "CALC{}:SMO?"),
)
_OF_A_PNA = (
    *("SENS{}:SWE:MODE?", "SENS{}:AVER:MODE?", "CALC{}:PAR:CAT:EXT?", "CALC{}:PAR:SEL?", "SENS{}:CORR:CSET:ACT? NAME"),
    *("FORM?", "SYST:CHAN:CAT?", "SYST:ACT:CHAN?", "SENS:CORR:PREF:ECAL:ORI?"),
)
_OF_AN_ENA = (
    *("INIT{}:CONT?", "CALC{}:PAR:COUN?", "CALC{}:PAR1:DEF?", "CALC{}:PAR2:DEF?", "SERV:CHAN{}:TRAC:ACT?"),
    *("SENS{}:CORR:COLL:CKIT?", "SENS{}:CORR:TYPE1?", "SENS{}:CORR:COLL:ECAL:ORI?"),
    *("FORM:DATA?", "SERV:CHAN:ACT?", "TRIG:AVER?", "MMEM:STOR:STYP?"),
)


@dataclass
class Rig:
    """A simulated analyzer as a test sees it: through the driver, and over a socket of its own."""

    model: str
    simulator: Simulator
    resource: str

    @property
    def is_ena(self):
        return self.model.startswith("E50")

    def ask(self, message):
        return ask(self.simulator.resource, message)

    def measure(self, settings=SWEEP, ports=(1, 2), **options):
        with connect(self.resource, **options) as analyzer:
            analyzer.configure(settings, ports)
            return analyzer.sweep()

    def occupy(self):
        """Two channels in use, the second active, and little in them as the driver needs it."""
        self.ask(
            "DISP:SPL D12;:CALC2:PAR:COUN 2;:CALC2:PAR1:DEF S22;:CALC2:PAR2:DEF S21;:DISP:WIND2:ACT;:CALC2:PAR2:SEL"
            ";:TRIG:AVER ON;:INIT2:CONT OFF;:SENS2:CORR:COLL:ECAL:ORI OFF"
            if self.is_ena
            else "CALC2:PAR:DEF:EXT 'a',S22;:CALC2:PAR:DEF:EXT 'it''s \"b\";',S21;:CALC2:PAR:SEL 'it''s \"b\";'"
            ";:SENS2:AVER:MODE POIN;:SENS:CORR:PREF:ECAL:ORI OFF"
        )
        self.ask("SENS2:FREQ:STOP 8e9;STAR 4e8;:SENS2:SWE:TYPE LOG;POIN 31;:CALC2:SMO ON;:TRIG:SOUR EXT")
        assert self.ask("SYST:ERR?").startswith("+0,")

    def state(self):
        questions = (*_OF_EVERY_CHANNEL, *(_OF_AN_ENA if self.is_ena else _OF_A_PNA), "TRIG:SOUR?", "FORM:BORD?")
        questions = sorted({question.format(channel) for question in questions for channel in (1, 2)})
        return {question: self.ask(question) for question in questions}

    def stored(self):
        if self.is_ena:
            return {name.removesuffix(".sta") for name in self.ask('MMEM:CAT? "D:"').split(",") if ".sta" in name}
        return set(self.ask("SENS:CORR:CSET:CAT? NAME").strip('"').split(",")) - {""}


def _rig(request, **options):
    with simulated(*request.param, **options) as (simulator, resource):
        yield Rig(request.param[0], simulator, resource)


@pytest.fixture(params=LINKS, ids="-".join)
def ideal(request):
    yield from _rig(request, ideal=True)


@pytest.fixture(params=LINKS, ids="-".join)
def uncalibrated(request):
    yield from _rig(request, calibrated=False)


@pytest.fixture(params=LINKS, ids="-".join)
def noisy(request):
    yield from _rig(request, noise=True)


@pytest.fixture(params=LINKS, ids="-".join)
def real_time(request):
    yield from _rig(request, ideal=True, time_scale=1)
