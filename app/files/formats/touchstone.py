"""Reading Touchstone 1 and 2.

scikit-rf's parser is not used: it scales version 1 Y, H and G data wrongly, takes all that follows a falling frequency
for noise data, and needs the option line's fields in one order.
"""

import math
import re
from collections.abc import Iterator, Sequence

import numpy as np

from ....simulators.em.arrays import Complexes
from ....simulators.em.findings import Finding
from ...errors import InputError
from ..reference_impedance import STANDARD_OHM
from .csv_columns import UnclearColumns
from .number_rows import (
    Line,
    Row,
    TraceText,
    count_in,
    numbers_in,
    require_whole_ending,
    require_within_limits,
    shown,
    split_rows,
)
from .parameters import by_ports, complex_from, in_hertz, require_linear, s_from
from .touchstone_header import Options, Sections, impedance_in, sections_of
from .trace_data import TraceData

_NOISE_VALUES = 5


def ports_in_name(file_name: str) -> int | None:
    match = re.search(r"\.[syzhg]([1-9][0-9]{0,5})p$", file_name, re.IGNORECASE)
    return int(match[1]) if match else None


def touchstone_data(text: TraceText, file_name: str) -> TraceData:
    found = sections_of(text)
    options, keywords = found.options, found.keywords
    if options is None:
        raise UnclearColumns("it has no Touchstone option line (such as '# GHz S RI R 50'), so its units are unknown")
    rows = split_rows(found.data)
    if not rows:
        raise InputError("it holds no data")
    version_2 = _is_version_2(keywords)
    if not version_2 and _is_part_of_a_matrix(rows, options, ports_in_name(file_name)):
        require_whole_ending(text, rows)
        return _first_parameters(rows, options, ports_in_name(file_name) or 1)
    ports = count_in(_required(keywords, "number of ports")) if version_2 else _version_1_ports(rows, file_name)
    require_within_limits(ports=ports)
    noise = _noise_rows(rows) if ports == 2 and not version_2 else 0
    rows = rows[: len(rows) - noise]
    to, source = _matrix_order(keywords, ports, version_2)
    lines = _point_lines(rows, 1 + 2 * len(to), whole_pairs=not version_2)
    _require_stated_count(keywords, len(lines))
    require_whole_ending(text, rows)

    table = numbers_in(rows).reshape(len(lines), -1)
    if options.form == "ma":
        require_linear(table[:, 1::2], lines)
    matrices = np.zeros((len(lines), ports, ports), complex)
    values = complex_from(table[:, 1::2], table[:, 2::2], options.form)
    matrices[:, source, to] = values  # the other half of a triangle; a full matrix overwrites it
    matrices[:, to, source] = values
    reference = _reference(options, keywords, ports)
    # Version 1 holds Z, Y, H and G normalised to the reference; version 2 holds them in ohms and siemens.
    s = s_from(options.kind, matrices, reference if version_2 else np.ones(ports, complex))
    solved = _solver_impedances(found, options, len(lines), ports)
    numbers = range(1, ports + 1)
    return TraceData(
        in_hertz(table[:, 0], options.unit),
        lines,
        by_ports(s, numbers),
        dict(zip(numbers, reference if solved is None else solved.T, strict=True)),
        _waves(found.comments, "power" if solved is None else "traveling"),
        (*found.left_out, *["the noise parameters"] * bool(noise or "noise data" in keywords)),
        tuple(_transmission_findings(found.comments)) if ports == 1 else (),
    )


def _transmission_findings(comments: Sequence[Line]) -> Iterator[Finding]:
    """Keysight's analyzers save whatever trace is active as a one-port."""
    for _, text in comments[:100]:
        if named := re.match(r"\s*S1P File: Measurement: (S([1-9])(?!\2)[1-9])", text):
            yield Finding("columns-disagree", f"It says that it holds {named[1]}, but was read as a reflection.")


def _is_version_2(keywords: dict[str, Line]) -> bool:
    if not keywords.keys() - {"end"}:
        return False
    version = _required(keywords, "version")
    if not re.fullmatch(r"2([.,][01])?", version.text):
        raise InputError(f"line {version.number} has [Version] {shown(version.text)}; 2.0 and 2.1 are read")
    return True


def _required(keywords: dict[str, Line], name: str) -> Line:
    if name not in keywords:
        raise InputError(f"it has Touchstone 2 keywords but lacks [{name.title()}]. Add it, or save the file again")
    return keywords[name]


def _is_part_of_a_matrix(rows: Sequence[Row], options: Options, named_ports: int | None) -> bool:
    """A magnitude alone, or the two traces that a small analyzer shows."""
    width = len(rows[0].cells)
    if options.kind != "s" or len(rows) < 2 or any(len(row.cells) != width for row in rows[:-1]):
        return False
    if width == 2:
        return options.form != "ri" and named_ports in (None, 1)
    # Whole numbers alone would be the halves of numbers with decimal commas.
    has_fractions = any("." in cell or "," in cell for row in rows[:10] for cell in row.cells)
    return has_fractions and (width, named_ports) in ((5, 1), (7, 1), (5, 2))


def _first_parameters(rows: Sequence[Row], options: Options, ports: int) -> TraceData:
    width = len(rows[0].cells)
    if len(rows[-1].cells) != width:
        raise _wrong_count(rows[-1].line, len(rows[-1].cells), width, is_last=True)
    lines, table = [row.line for row in rows], numbers_in(rows).reshape(-1, width)
    first, second = table[:, 1::2][:, :ports], table[:, 2::2][:, :ports] if width > 2 else np.zeros((len(rows), 1))
    if options.form == "ma":
        require_linear(first, lines)
    values, reference = complex_from(first, second, options.form), _reference(options, {}, ports)
    guess = Finding("columns-assumed", "It has two parameters of four. They were taken as S11 and S21.", "caution")
    return TraceData(
        in_hertz(table[:, 0], options.unit),
        lines,
        {(port + 1, 1): values[:, port] for port in range(ports)},
        dict(enumerate(reference, 1)),
        left_out=("the values that follow S11 on each line",) * (width > 1 + 2 * ports),
        findings=(guess,) * (ports == 2),
        magnitudes=frozenset([(1, 1)] * (width == 2)),
    )


def _version_1_ports(rows: Sequence[Row], file_name: str) -> int:
    """Only a point's first line has an odd count of values, for it starts with the frequency."""
    numbers_in(rows[:1])
    end = next((index for index in range(1, len(rows)) if len(rows[index].cells) % 2), len(rows))
    count = sum(len(row.cells) for row in rows[:end])
    ports, named = math.isqrt(count // 2), ports_in_name(file_name)
    fits = ports > 0 and count == 1 + 2 * ports**2
    if fits and named not in (None, ports):
        raise InputError(
            f"its name says {named}-port, but the point at line {rows[0].line} has the {count} values of a "
            f"{ports}-port. If nothing is missing, rename it to end in .s{ports}p"
        )
    if not fits and (not named or (len(rows) > 2 and len({len(row.cells) for row in rows}) == 1)):
        raise InputError(
            f"the point at line {rows[0].line} has {len(rows[0].cells)} values, which fits no number of ports. "
            "Each parameter needs two, and the frequency one"
        )
    return named or ports


def _noise_rows(rows: Sequence[Row]) -> int:
    count = next((index for index, row in enumerate(reversed(rows)) if len(row.cells) != _NOISE_VALUES), 0)
    if count != 1:
        return count
    # One such line may as well be a point that was cut. Noise data step back after rising frequencies.
    steps = np.diff(numbers_in([Row(row.line, row.cells[:1]) for row in rows if len(row.cells) % 2]).clip(0, 1e300))
    return int(len(steps) > 0 and steps[-1] <= 0 and (steps[:-1] > 0).all())


def _matrix_order(keywords: dict[str, Line], ports: int, version_2: bool) -> tuple[np.ndarray, np.ndarray]:
    """The row and the column of each pair of values in a point."""
    layout = keywords.get("matrix format", Line(0, "full"))
    if layout.text in ("lower", "upper"):
        to, source = np.tril_indices(ports) if layout.text == "lower" else np.triu_indices(ports)
        return to, source
    if layout.text != "full":
        raise InputError(f"line {layout.number} has {shown(layout.text)} where Full, Lower or Upper belongs")
    to, source = np.indices((ports, ports)).reshape(2, -1)
    if ports != 2:
        return to, source
    order = _required(keywords, "two port data order") if version_2 else Line(0, "21_12")
    if order.text not in ("12_21", "21_12"):
        raise InputError(f"line {order.number} has {shown(order.text)} where 12_21 or 21_12 belongs")
    return (to, source) if order.text == "12_21" else (source, to)


def _point_lines(rows: Sequence[Row], size: int, whole_pairs: bool) -> list[int]:
    """The line on which each point of `size` values starts."""
    lines, held = [], 0
    for row in rows:
        if not held:
            lines.append(row.line)
            require_within_limits(points=len(lines))
        elif whole_pairs and len(row.cells) % 2:
            break
        held += len(row.cells)
        if held > size or (whole_pairs and not held % 2):
            break
        held %= size
    if held:
        numbers_in([row for row in rows if row.line == lines[-1]])
        raise _wrong_count(
            lines[-1], held, size, is_last=sum(len(r.cells) for r in rows if r.line >= lines[-1]) == held
        )
    return lines


def _wrong_count(line: int, held: int, size: int, *, is_last: bool) -> InputError:
    cut = is_last and held < size
    advice = ", so the file is cut short. Copy it again, or remove" if cut else ". Correct or remove"
    return InputError(f"the point at line {line} has {held} values where {size} belong{advice} that point")


def _require_stated_count(keywords: dict[str, Line], points: int) -> None:
    stated = keywords.get("number of frequencies")
    if stated and count_in(stated) != points:
        raise InputError(
            f"line {stated.number} announces {stated.text} frequencies, but it holds {points}. "
            "Copy the file again, or correct that number"
        )


def _reference(options: Options, keywords: dict[str, Line], ports: int) -> Complexes:
    values = options.reference_ohm or (STANDARD_OHM,)
    if stated := keywords.get("reference"):
        words = re.sub(r'[;"]|,\s', " ", stated.text).split()
        values = [impedance_in(word, stated.number) for word in words]
    if len(values) != ports and (stated or len(values) != 1):
        place = f"[Reference] (line {stated.number})" if stated else "the option line"
        raise InputError(f"{place} has {len(values)} impedances for {ports} ports. Give one for each port")
    return np.broadcast_to(np.array(values, complex), ports)


def _solver_impedances(found: Sections, options: Options, points: int, ports: int) -> Complexes | None:
    """HFSS puts the true reference in a comment after each point: a value for each port, or a diagonal matrix."""
    blocks: list[Row] = []
    previous = -1
    for number, text in found.comments:
        if number < found.data[0].number:
            continue
        if start := re.match(r"\s*port impedance(?=[\s;]*[-+.0-9])", text, re.IGNORECASE):
            blocks.append(Row(number, []))
        elif number != previous + 1 or not re.fullmatch(r"[-+.,;0-9eE\s]+", text):
            continue
        blocks[-1].cells.extend(text[start.end() if start else 0 :].replace(";", " ").split())
        previous = number
    if not blocks:
        unstated = not (options.reference_ohm or "reference" in found.keywords)
        if unstated and any(text.strip().lower().startswith("data is not renormalized") for _, text in found.comments):
            raise InputError("it says 'Data is not renormalized' but gives no port impedances. Export it in 50 ohm")
        return None
    if options.kind != "s":
        raise InputError(f"it holds {options.kind.upper()}-parameters with port impedances. Export S-parameters")
    if len(blocks) != points or {len(block.cells) for block in blocks} not in ({2 * ports}, {2 * ports**2}):
        raise InputError(
            f"its 'Port Impedance' comments (the last is on line {blocks[-1].line}) do not cover every port at all "
            f"{points} points. Copy the file again, or export it in 50 ohm"
        )
    values = numbers_in(blocks).view(complex).reshape(points, -1)
    return values if values.shape[1] == ports else values[:, :: ports + 1]


def _waves(comments: Sequence[Line], default: str) -> str:
    pattern = re.compile(r"\s*s-parameter uses the (power|pseudo|traveling) definition", re.IGNORECASE)
    return next((match[1].lower() for _, text in comments if (match := pattern.match(text))), default)
