"""Which commands each PNA firmware has, after "Programming Commands History" in Keysight's VNA Help."""

from functools import cache

from ..models import Model
from ..scpi.command_table import CommandTable
from .commands import COMMANDS

# The release that brought each command, as a regular expression over the headers of `COMMANDS`.
_ADDED_IN = {
    "A.08.00": "CORRection:CSET:COPY",
    "A.08.33": "SYSTem:CHANnels:CATalog|SYSTem:MEASurement:CATalog|PARameter:MNUMber",
    "A.08.35": "AVERage:MODE",
    "A.08.50": r"ECAL<module>:ORIent\?",
    "A.09.00": "CALCulate<ch>:X|GUIDed:CKIT:CATalog",
    "A.09.22": "CORRection:INDicator|GUIDed:CHANnel:MODE",
    "A.09.30": "SYSTem:CHANnels:DELete",
    "A.09.33": "^CSET:EXISts",
    # The history leaves out the last three, which replaced commands of SENS:CORR:CSET.
    "A.09.90": "^CSET:(DATE|TIME|CATalog|COPY|DELete)",
    "A.10.15": "CSET:DEACtivate",
    "A.10.40": "SYSTem:CAPability",
    "A.10.49": "GUIDed:SAVE:CSET",
    "A.12.70": "MEASure<meas>|SYSTem:PERSona|SYSTem:FCORrection",
    "A.14.40": "SYSTem:LOCal|FSIMulator:(DRAFt|APPLy|SECTion)",
    "A.17.60": "ECAL<module>:TEMPerature",
}


@cache
def commands_of(model: Model) -> CommandTable:
    return COMMANDS.without(*(headers for firmware, headers in _ADDED_IN.items() if model.is_before(firmware)))
