"""The example study that comes with Loomwave."""

from pathlib import Path

from ..errors import InputError
from ..files.atomic import write_atomically
from ..files.outputs import require_clear_of_records

EXAMPLE_PLAN = Path(__file__).with_name("example") / "study.toml"


def copy_example(folder: Path) -> Path:
    """Its plan and sample tables. Returns the plan's new place."""
    sources = [source for source in EXAMPLE_PLAN.parent.iterdir() if source.is_file()]
    if taken := [folder / source.name for source in sources if (folder / source.name).exists()]:
        raise InputError(f"{taken[0]} exists already. Choose another folder.")
    require_clear_of_records(folder)
    folder.mkdir(parents=True, exist_ok=True)
    for source in sources:
        write_atomically(folder / source.name, source.read_bytes())
    return folder / EXAMPLE_PLAN.name
