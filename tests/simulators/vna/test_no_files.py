import pytest


@pytest.mark.parametrize("model", ["N5242A", "E5071C"])
@pytest.mark.parametrize("transport", ["resource", "vxi11_resource"])
def test_no_command_touches_a_file_that_a_client_names(start, visa, tmp_path, monkeypatch, model, transport):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "kept.sta").write_text("private")
    watcher = start(model, vxi11_port=0)
    session = visa(getattr(watcher.simulator, transport))
    for name in ("kept.sta", tmp_path / "kept.sta"):
        assert session.query(f"*OPC?;:MMEM:TRAN? '{name}'") == "+1"
        assert "kept" not in session.query(f"*OPC?;:MMEM:CAT? '{tmp_path}'")
    assert set(watcher.errors()) == {-256 if model == "E5071C" else -113}
    headers = ["MMEM:LOAD", "MMEM:DEL", "MMEM:STOR", "MMEM:STOR:SNP", "MMEM:DEL", "SENS:CORR:CSET:COPY", "CSET:DEL"]
    for name in ("kept.sta", "new.sta", tmp_path / "kept.sta", tmp_path / "new.sta"):
        for header in headers:
            assert session.query(f"*OPC?;:{header} '{name}'") == "+1"
            assert {path.name: path.read_text() for path in tmp_path.iterdir()} == {"kept.sta": "private"}
    session.close()
