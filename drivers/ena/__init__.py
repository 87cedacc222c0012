"""The Agilent/Keysight ENA family."""

from ..analyzer import Identity
from ..as_found import AsFound
from ..capabilities import OLDEST, Capabilities, commands_of
from ..connection import Connection
from ..family import Family
from ..scpi_analyzer import ScpiAnalyzer
from .calibrator import EnaCalibrator
from .channel import EnaChannel


def _open(link: Connection, identity: Identity, dialect: str) -> ScpiAnalyzer:
    # Each model numbers its firmware in its own way, so all that is in doubt is asked.
    channel = EnaChannel(link, AsFound(link), Capabilities(link, commands_of(__name__), OLDEST), identity.model, 1)
    channel.move_to_active()
    return ScpiAnalyzer(identity, channel, EnaCalibrator(channel))


FAMILY = Family(
    description="the Agilent/Keysight ENAs (E5071B/C, E5061A/B, E5062A, E5063A)",
    dialects=("ena",),
    makers="Agilent|Keysight",
    listed_models=r"E5071[BC]|E5061[AB]|E506[23]A",
    telltale="SERV:PORT:COUN?",
    open=_open,
)
