"""A plan, read and checked whole before any instrument is touched."""

import hashlib
import json
import re
from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from ...calibration import Finding
from ..bench.inputs.declared import comma_findings
from ..errors import InputError
from ..files.text import read_text
from ..files.toml_models import read_toml, validated
from ..methods.catalog import METHODS
from ..report import dimension_findings
from . import schema
from .samples import PlannedSample, read_sample_table
from .tasks import Task, TaskList


@dataclass(frozen=True)
class Plan:
    header: schema.PlanFile
    folder: Path
    sha256: str
    tasks: tuple[Task, ...]
    findings: tuple[Finding, ...]


def read_plan(path: Path | str) -> Plan:
    plan = plan_from_table(read_toml(Path(path)), Path(path).parent, str(path))
    return replace(plan, findings=(*_encoding_findings(Path(path)), *_comma_findings(Path(path)), *plan.findings))


def plan_from_table(table: Mapping[str, Any], folder: Path | str = ".", where: str = "The plan") -> Plan:
    """From what a plan's file would hold. Tables and kit files are looked for in `folder`."""
    header, folder = validated(schema.PlanFile, table, where), Path(folder)
    samples = [PlannedSample.of(entry, f"{where}, sample {number}") for number, entry in enumerate(header.sample, 1)]
    samples += [sample for name in header.sample_tables for sample in read_sample_table(folder / name)]
    by_name = {sample.record.name: sample for sample in samples}
    if twice := [sample.record.name for sample in samples if by_name[sample.record.name] is not sample]:
        raise InputError(f"{where}: two samples are named '{twice[0]}'.")
    task_list = TaskList(by_name, folder, where)
    task_list.add_steps(header.step, "", "")
    content = json.dumps([table, [sample.record.model_dump() for sample in samples]], sort_keys=True, default=str)
    findings = [*dict.fromkeys(task_list.findings), *dimension_findings([sample.record for sample in samples])]
    findings += [finding for name in header.sample_tables for finding in _encoding_findings(folder / name)]
    return Plan(header, folder, hashlib.sha256(content.encode()).hexdigest(), tuple(task_list.tasks), tuple(findings))


def _comma_findings(path: Path) -> list[Finding]:
    lists = {each.name_in_plan: each for method in METHODS.values() for each in method.inputs if each.one_for_all}
    found = re.findall(r"(?m)^\s*(\w+)\s*=\s*(\[[^]]*])", read_text(path))
    return [each for key, text in found if key in lists for each in comma_findings(lists[key], f"{key} =", text)]


def _encoding_findings(path: Path) -> list[Finding]:
    data = path.read_bytes()
    if b"\0" in data or "\ufffd" not in data.decode(errors="replace"):
        return []
    message = f"{path} is not Unicode, and was read as Western European. If names look wrong, save it as UTF-8."
    return [Finding("encoding-guessed", message)]
