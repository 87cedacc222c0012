"""How a result, a group and a capture are laid out in the report."""

from collections.abc import Callable, Container, Iterable
from dataclasses import dataclass

from ..views.answer import trust_sentence
from ..views.elements import Plot, Summary, Table
from . import blocks
from .blocks import Block, box
from .parts import SUPERSEDED, Part


def trust_line(summary: Summary) -> Block:
    word, _, rest = trust_sentence(summary).partition(" ")
    return blocks.text(rest, summary.trust, word)


@dataclass(frozen=True)
class Articles:
    draw: Callable[[Plot, str], bytes]  # with its mark, as SVG
    present: Container[str]  # the names of the parts that the report has

    def result(self, part: Part, number: str, verdicts: Table) -> Block:
        """The answer, the trust, what next and one plot; the rest is folded away."""
        summary, answer = part.summary, part.summary.answer
        told = blocks.findings(summary.findings)
        notes, doubts = ([each for each in told if (each["level"] == "note") is want] for want in (True, False))
        values = [each for each in summary.tables if each.rows and each != verdicts]
        if answer:
            said = [blocks.answer(answer), blocks.text(f"Found {answer.at}. {answer.assumed}", "quiet")]
            if SUPERSEDED in part.marks:
                said.append(blocks.text("a later result takes the place of this one.", "check", "Superseded:"))
            said += [trust_line(summary), *doubts]
            if answer.advice and summary.trust != "unreliable":
                said.append(blocks.text(answer.advice, lead="Next:"))
        else:
            said, values = [*(blocks.table(each, part.marks) for each in values), *doubts], []
        said += [blocks.table(verdicts, part.marks)] * bool(verdicts.rows)
        figures = self._figures(part)
        rest = [box("gallery", figures[1:]), *notes, *blocks.tables([*values, *summary.details], part.marks)]
        return self._article(
            part,
            number,
            [box("row", [box("stack", said), *figures[:1]])],
            [box("fold", rest + self._links(part), "Details")],
        )

    def group(self, part: Part, number: str, *, with_details: bool) -> Block:
        statistics, samples = part.summary.tables
        shown = [blocks.table(samples, part.marks), box("gallery", self._figures(part))]
        rest = [*blocks.tables([statistics, *part.summary.details], part.marks), *self._links(part)]
        fold = box("fold", rest, "Statistics and budgets")
        return self._article(part, number, [*blocks.findings(part.summary.findings), *shown], [fold] * with_details)

    def record(self, part: Part, number: str) -> Block:
        """Of a capture, the instruments or a calibration."""
        said = [blocks.table(each, part.marks) for each in part.summary.tables]
        row = box("row", [box("stack", said + self._links(part)), *self._figures(part)], "record")
        return self._article(part, number, [*blocks.findings(part.summary.findings), row])

    def _article(self, part: Part, number: str, shown: Iterable[Block], folded: Iterable[Block] = ()) -> Block:
        return box("article", [blocks.heading(3, f"{number} {part.title}", part.name, part.marks), *shown, *folded])

    def _figures(self, part: Part) -> list[Block]:
        return [blocks.figure(self.draw(each, part.mark), f"{part.title}: {each.title}") for each in part.summary.plots]

    def _links(self, part: Part) -> list[Block]:
        found = [link for link in part.links if link[0] in self.present]
        return [blocks.links("See", found)] if found else []
