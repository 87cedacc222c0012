"""The Agilent/Keysight PNA family."""

from ..analyzer import Identity
from ..as_found import AsFound
from ..capabilities import OLDEST, Capabilities, commands_of, release_of
from ..connection import Connection
from ..family import Family
from ..scpi_analyzer import ScpiAnalyzer
from .calibrator import PnaCalibrator
from .channel import PnaChannel


def _open(link: Connection, identity: Identity, dialect: str) -> ScpiAnalyzer:
    # The oldest commands are superseded, but every firmware still takes them.
    release = (dialect != "pna-old" and release_of(identity.firmware)) or OLDEST
    capabilities = Capabilities(link, commands_of(__name__), release)
    channel = PnaChannel.active(link, AsFound(link), capabilities, identity.model)
    return ScpiAnalyzer(identity, channel, PnaCalibrator(channel))


FAMILY = Family(
    description="the Agilent/Keysight PNAs (N52xx, E836x, E5080, P50xx)",
    dialects=("pna", "pna-old"),
    makers="Agilent|Keysight",
    listed_models=r"E836\d[A-C]|N52[234]\d[A-C]|E5080[AB]|P50\d\d[AB]",
    telltale="SYST:ACT:CHAN?",
    open=_open,
)
