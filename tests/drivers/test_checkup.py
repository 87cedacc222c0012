from wire import relay, simulated

from loomwave.drivers import check_instrument

# The occupied channel has not swept, so the trial of a binary transfer gets no trace.
UNSWEPT_TRACE = "^CALC2:DATA"


def test_a_sound_analyzer_passes_and_is_told_only_the_transfer_format(ideal, caplog, silences):
    silences.after(UNSWEPT_TRACE)
    ideal.occupy()
    before = ideal.state()
    caplog.set_level("DEBUG", "loomwave.scpi")
    checks = {check.name: check for check in check_instrument(ideal.resource, timeout=0.3)}
    assert [check for check in checks.values() if not check.passed] == []
    assert "smoothing" in checks["Silent settings"].detail
    assert "31 frequencies" in checks["Binary transfer"].detail
    commands = [
        line[2:] for line in caplog.messages if line.startswith("> ") and "?" not in line and line != "> SYST:LOC"
    ]
    assert commands
    assert [command for command in commands if not command.startswith("FORM") and ":SEL" not in command] == []
    assert ideal.state() == before


def test_a_trial_sweep_is_undone(ideal, silences):
    silences.after(UNSWEPT_TRACE)
    ideal.occupy()
    ideal.ask("SENS2:FREQ:STAR 1e9;STOP 3e9")
    before = ideal.state()
    *_, last = check_instrument(ideal.resource, sweep=True, timeout=0.3)
    assert (last.name, last.passed) == ("Sweep", True)
    assert ideal.state() == before


def test_the_active_trace_is_selected_before_a_question_that_needs_a_selection(sent):
    with simulated("N5230C") as (_, resource):
        list(check_instrument(resource))
    assert next(message for message in sent if "PAR:SEL " in message or "CORR:" in message).startswith("CALC1:PAR:SEL ")


def test_one_failure_does_not_stop_the_other_checks(silences):
    silences.after("SENS1:X")
    with simulated("N5242A") as (simulator, _), relay(simulator.resource, {"SENS1:X?": b""}.get) as resource:
        checks = list(check_instrument(resource, timeout=0.3))
    assert [check.name for check in checks if not check.passed] == ["Binary transfer"]
    assert checks[-1].name == "Notes"
