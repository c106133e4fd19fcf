from pathlib import Path


def test_one_command_each_way(tailwatch):
    assert "no database in data" in tailwatch("backup copy.zip", 2).stderr
    tailwatch("token create batch")
    assert "Wrote copy.zip" in tailwatch("backup copy.zip").stdout
    assert "exists already" in tailwatch("backup copy.zip", 2).stderr
    assert "is whole" in tailwatch("restore copy.zip --check").stdout
    assert "already holds data" in tailwatch("restore copy.zip", 2).stderr
    tailwatch("restore copy.zip --data-dir new")
    assert "batch" in tailwatch("token list --data-dir new").stdout

    Path("half.zip").write_bytes(Path("copy.zip").read_bytes()[:2000])
    assert "cut short" in tailwatch("restore half.zip --check", 2).stderr
    assert "cannot be read" in tailwatch("restore none.zip --check", 2).stderr
    assert "cannot be written" in tailwatch("backup none/copy.zip", 2).stderr
