"""ENA commands for its disk. A name is only a key in memory: no real file is ever touched."""

import io

import numpy as np

from ..instrument.readout import in_touchstone_order, read_traces
from ..scpi.command_table import Call, CommandTable
from ..scpi.errors import Code, ScpiError
from ..scpi.syntax import Argument
from ..scpi.values import SWITCH, Choice, block_reply, parse_text, string_reply
from .calibration import parse_ports
from .instrument import SavedState, ena_of

_MAX_FILES = 64
_MAX_NAME_LENGTH = 254
_DRIVE = "D:\\"
_WITH_CALIBRATION = {"STATe": False, "CSTate": True, "DSTate": False, "CDSTate": True}

COMMANDS = CommandTable()


def _path(argument: Argument) -> str:
    """Windows' spelling, from the root of the user's drive."""
    name = parse_text(argument).replace("/", "\\")
    if len(name) > _MAX_NAME_LENGTH or not name.isprintable() or set(name) & set('*?"<>|,'):
        raise ScpiError(Code.FILE_NAME, name)
    return name if name[1:2] == ":" else _DRIVE + name.lstrip("\\")


def _write(call: Call, name: Argument, content: SavedState | bytes) -> None:
    files, path = ena_of(call).files, _path(name)
    if path.endswith("\\"):
        raise ScpiError(Code.FILE_NAME, path)
    if len(files) == _MAX_FILES and path.upper() not in files:
        raise ScpiError(Code.MEDIA_FULL, f"there is room for {_MAX_FILES} files")
    files[path.upper()] = path, content


def _read(call: Call, name: Argument) -> SavedState | bytes:
    if (found := ena_of(call).files.get(_path(name).upper())) is None:
        raise ScpiError(Code.FILE_NOT_FOUND, _path(name))
    return found[1]


@COMMANDS.command("MMEMory:STORe[:STATe]")
def _store_state(call: Call, name: Argument) -> None:
    _write(call, name, ena_of(call).snapshot(_WITH_CALIBRATION[ena_of(call).state_type]))


@COMMANDS.command("MMEMory:LOAD[:STATe]")
def _load_state(call: Call, name: Argument) -> None:
    if not isinstance(saved := _read(call, name), SavedState):
        raise ScpiError(Code.MASS_STORAGE, "not a state file")
    ena_of(call).recall(saved)


@COMMANDS.command("MMEMory:STORe:SNP[:DATA]")
def _store_touchstone(call: Call, name: Argument) -> None:
    ena = ena_of(call)
    channel = ena.channel(ena.active_channel_number)
    parameters = in_touchstone_order(ena.snp_ports)
    pairs = np.column_stack(read_traces(channel, parameters, ena.status, zeros_if_missing=True)).view(np.float32)
    text = io.BytesIO()
    np.savetxt(text, np.column_stack([channel.settings.frequencies_hz(), pairs]), "%.12g", header="Hz S RI R 50")
    _write(call, name, text.getvalue())


@COMMANDS.command("MMEMory:TRANsfer?")
def _transfer(call: Call, name: Argument) -> bytes:
    if not isinstance(content := _read(call, name), bytes):
        raise ScpiError(Code.MASS_STORAGE, "a simulated state file has no bytes")
    return block_reply(content)


@COMMANDS.command("MMEMory:DELete")
def _delete(call: Call, name: Argument) -> None:
    _read(call, name)
    del ena_of(call).files[_path(name).upper()]


@COMMANDS.command("MMEMory:CATalog?")
def _catalog(call: Call, folder: Argument) -> str:
    """Room used and free, then each file's name, an empty field and its size. Every file counts as one unit."""
    files, wanted = ena_of(call).files, _path(folder).rstrip("\\").upper()
    places = (path.rpartition("\\") for path, _ in files.values())
    entries = [f"{name},,1" for parent, _, name in places if parent.upper() == wanted]
    return string_reply(",".join([str(len(files)), str(_MAX_FILES - len(files)), *entries]))


COMMANDS.add("MMEMory:STORe:SNP:TYPE:S1P", lambda call, port: setattr(ena_of(call), "snp_ports", parse_ports(port)))
COMMANDS.add(
    "MMEMory:STORe:SNP:TYPE:S2P", lambda call, one, other: setattr(ena_of(call), "snp_ports", parse_ports(one, other))
)
COMMANDS.attribute("MMEMory:STORe:STYPe", Choice({name: name for name in _WITH_CALIBRATION}), ena_of, "state_type")
COMMANDS.attribute("MMEMory:STORe:SALL", SWITCH, ena_of, "saves_hidden_channels")
