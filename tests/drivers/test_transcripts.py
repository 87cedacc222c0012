"""Doctors' reports, played back against the driver."""

import pytest
from command import run
from playback import play_back
from reference import ROOT
from wire import simulated

REPORTS = sorted((ROOT / "tests" / "data" / "transcripts").glob("*.txt"))


@pytest.mark.parametrize("path", REPORTS, ids=lambda path: path.stem)
def test_a_real_analyzers_report(path, monkeypatch):
    assert play_back(path.read_text(encoding="utf-8"), monkeypatch) == ({}, [])


def report_of(model, transport, folder, **options):
    with simulated(model, transport, **options) as (_, resource):
        assert run("doctor", resource, "--sweep", "--timeout", 1, "-o", folder / "report.txt").exit_code == 0
    return (folder / "report.txt").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("model", "transport", "partial_replies"),
    [("N5230A", "socket", False), ("P5004B", "hislip", True), ("E5071B", "vxi11", True)],
)
def test_a_report_plays_back_without_its_analyzer(model, transport, partial_replies, tmp_path, monkeypatch):
    report = report_of(model, transport, tmp_path, partial_replies=partial_replies)
    assert play_back(report, monkeypatch) == ({}, [])


def test_playing_back_shows_a_reply_that_the_driver_cannot_read_and_a_question_that_was_never_asked(
    tmp_path, monkeypatch
):
    report = report_of("N5242A", "socket", tmp_path)
    failed, _ = play_back(report.replace("< LIN;HOLD;IMM;SWAP", "< LINEAR;HOLD;IMM;SWAP"), monkeypatch)
    assert list(failed) == ["Sweep"]
    failed, unrecorded = play_back(report.replace("> SENS1:SWE:TIME?", "> SENS1:SWE:DWEL?"), monkeypatch)
    assert list(failed) == ["Sweep settings", "Sweep"]
    assert unrecorded[0] == ["SENS1:SWE:TIME?"]
