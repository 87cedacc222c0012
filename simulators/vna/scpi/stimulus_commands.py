"""Commands for the sweep that the dialects spell alike: stimulus, time, averaging, correction and RF output."""

from functools import partial

from .command_table import Call, CommandTable
from .errors import Code, ScpiError
from .values import SWITCH, Choice, Range

_MAX_SWEEP_TIME_S = 86400.0

_COMMANDS = CommandTable()


def _frequency_limits(call: Call) -> Range:
    return Range(*call.instrument.model.frequency_hz, "Hz")


def _span_limits(call: Call) -> Range:
    low_hz, high_hz = call.instrument.model.frequency_hz
    return Range(0.0, high_hz - low_hz, "Hz")


def _centre_hz(call: Call) -> float:
    return (call.channel.settings.start_hz + call.channel.settings.stop_hz) / 2


def _span_hz(call: Call) -> float:
    return call.channel.settings.stop_hz - call.channel.settings.start_hz


def _set_grid(call: Call, **changes: float) -> None:
    call.channel.configure(**changes)
    settings = call.channel.settings
    if settings.logarithmic and settings.stop_hz < call.instrument.model.min_log_ratio * settings.start_hz:
        call.channel.configure(logarithmic=False)
        raise ScpiError(Code.LOG_SPAN_TOO_NARROW)


def _set_start(keeps_span: bool, call: Call, start_hz: float) -> None:
    stop_hz = call.channel.settings.stop_hz
    if start_hz > stop_hz:
        stop_hz = min(start_hz + _span_hz(call) * keeps_span, call.instrument.model.frequency_hz[1])
    _set_grid(call, start_hz=start_hz, stop_hz=stop_hz)


def _set_stop(keeps_span: bool, call: Call, stop_hz: float) -> None:
    start_hz = call.channel.settings.start_hz
    if stop_hz < start_hz:
        start_hz = max(stop_hz - _span_hz(call) * keeps_span, call.instrument.model.frequency_hz[0])
    _set_grid(call, start_hz=start_hz, stop_hz=stop_hz)


def _set_centre(call: Call, centre_hz: float) -> None:
    """The span shrinks if it no longer fits."""
    low_hz, high_hz = call.instrument.model.frequency_hz
    half_hz = min(_span_hz(call) / 2, centre_hz - low_hz, high_hz - centre_hz)
    _set_grid(call, start_hz=centre_hz - half_hz, stop_hz=centre_hz + half_hz)


def _set_span(call: Call, span_hz: float) -> None:
    """The centre moves if the span does not fit around it."""
    low_hz, high_hz = call.instrument.model.frequency_hz
    start_hz = min(max(_centre_hz(call) - span_hz / 2, low_hz), high_hz - span_hz)
    _set_grid(call, start_hz=start_hz, stop_hz=start_hz + span_hz)


def _set_type(ends_correction: bool, call: Call, logarithmic: bool) -> None:
    correction, was_logarithmic = call.channel.correction, call.channel.settings.logarithmic
    _set_grid(call, logarithmic=logarithmic)
    # The start-up calibration has no stimulus, and fits every sweep.
    if ends_correction and logarithmic != was_logarithmic and correction.applied and correction.applied.stimulus:
        correction.on = False


def _if_bandwidth_limits(call: Call) -> Range:
    bandwidths_hz = call.instrument.model.if_bandwidths_hz
    return Range(bandwidths_hz[0], bandwidths_hz[-1], "Hz")


def _set_if_bandwidth(call: Call, wanted_hz: float) -> None:
    legal_hz = min(hz for hz in call.instrument.model.if_bandwidths_hz if hz >= wanted_hz)
    call.channel.configure(if_bandwidth_hz=legal_hz)


def _switch_correction(call: Call, on: bool) -> None:
    call.channel.correction.switch(on, call.channel.settings)
    if on and not call.channel.correction.on:
        raise ScpiError(call.instrument.no_calibration_error, "no calibration covers the channel's frequencies")


def _set_automatic_time(call: Call, automatic: bool) -> None:
    call.channel.configure(requested_time_s=0.0 if automatic else call.channel.settings.sweep_time_s)


_COMMANDS.number("SENSe<ch>:FREQuency:CENTer", _frequency_limits, _centre_hz, _set_centre)
_COMMANDS.number("SENSe<ch>:FREQuency:SPAN", _span_limits, _span_hz, _set_span)
_COMMANDS.number(
    "SENSe<ch>:SWEep:POINts",
    lambda call: Range(call.instrument.model.min_points, call.instrument.model.max_points, whole=True),
    lambda call: call.channel.settings.points,
    lambda call, points: call.channel.configure(points=int(points)),
)
_COMMANDS.number(
    "SENSe<ch>:BANDwidth|BWIDth[:RESolution]",
    _if_bandwidth_limits,
    lambda call: call.channel.settings.if_bandwidth_hz,
    _set_if_bandwidth,
)
_COMMANDS.number(
    "SENSe<ch>:SWEep:TIME",
    lambda _: Range(0.0, _MAX_SWEEP_TIME_S, "s"),
    lambda call: call.channel.settings.sweep_time_s,
    lambda call, time_s: call.channel.configure(requested_time_s=time_s),
)
_COMMANDS.choice(
    "SENSe<ch>:SWEep:TIME:AUTO",
    SWITCH,
    lambda call: call.channel.settings.requested_time_s == 0,
    _set_automatic_time,
)
_COMMANDS.choice(
    "SENSe<ch>:AVERage[:STATe]",
    SWITCH,
    lambda call: call.channel.settings.averaging,
    lambda call, on: call.channel.configure(averaging=on),
)
_COMMANDS.number(
    "SENSe<ch>:AVERage:COUNt",
    lambda call: Range(1, call.instrument.model.max_averages, whole=True),
    lambda call: call.channel.settings.average_count,
    lambda call, count: call.channel.configure(average_count=int(count)),
)
_COMMANDS.add("SENSe<ch>:AVERage:CLEar", lambda call: call.channel.restart_average())
_COMMANDS.choice(
    "SENSe<ch>:CORRection[:STATe]",
    SWITCH,
    lambda call: call.channel.correction.on,
    _switch_correction,
)
_COMMANDS.attribute("OUTPut[:STATe]", SWITCH, lambda call: call.instrument.hardware, "source_on")


def sweep_commands(*, keeps_span: bool, type_ends_correction: bool) -> CommandTable:
    """A start above the stop, or a stop below the start, drags the other end along: a span away if `keeps_span`."""
    table, header = CommandTable(_COMMANDS), "SENSe<ch>:FREQuency"
    set_start, set_stop = partial(_set_start, keeps_span), partial(_set_stop, keeps_span)
    table.number(f"{header}:STARt", _frequency_limits, lambda call: call.channel.settings.start_hz, set_start)
    table.number(f"{header}:STOP", _frequency_limits, lambda call: call.channel.settings.stop_hz, set_stop)
    table.choice(
        "SENSe<ch>:SWEep:TYPE",
        Choice({"LINear": False, "LOGarithmic": True}),
        lambda call: call.channel.settings.logarithmic,
        partial(_set_type, type_ends_correction),
    )
    return table
