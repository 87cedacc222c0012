"""PDF and PNG, by Typst. Text goes in as data, so none of it is read as markup."""

import functools
import io
import json
from pathlib import Path
from typing import Any

TEMPLATES = Path(__file__).with_name("templates")
_DPI = 300
_ONE_FIGURE = b'#set page(width: auto, height: auto, margin: 0pt)\n#image(bytes(sys.inputs.svg), format: "svg")'


def pdf_of(document: dict[str, Any]) -> bytes:
    return _compiled((TEMPLATES / "report.typ").read_bytes(), sys_inputs={"document": json.dumps(document)})


def png_of(svg: bytes, comment: str) -> bytes:
    from PIL import Image, PngImagePlugin

    drawn = _compiled(_ONE_FIGURE, sys_inputs={"svg": svg.decode()}, format="png", ppi=_DPI)
    file, notes = io.BytesIO(), PngImagePlugin.PngInfo()
    notes.add_text("Comment", comment)
    Image.open(io.BytesIO(drawn)).convert("RGB").save(file, "png", dpi=(_DPI, _DPI), pnginfo=notes)
    return file.getvalue()


def _compiled(source: bytes, **options: Any) -> bytes:
    import typst

    made = typst.compile(source, font_paths=_fonts(), **options)
    assert isinstance(made, bytes)
    return made


@functools.cache
def _fonts() -> Any:
    """DejaVu Sans comes with matplotlib. The system's fonts give the letters that it lacks."""
    import matplotlib
    import typst

    return typst.Fonts(font_paths=[str(Path(matplotlib.get_data_path(), "fonts", "ttf"))])
