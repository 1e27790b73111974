import os
import stat
import subprocess
import sys

import pytest

from editgraph._files.output import replacing

posix = pytest.mark.skipif(os.name != "posix", reason="needs POSIX files")


def write(path, text="new é\n"):
    with replacing(path) as file:
        file.write(text)


def test_the_old_file_stays_until_the_new_one_is_whole(tmp_path):
    path = tmp_path / ("x" * 150)
    write(path, "old")
    with replacing(path) as file:
        file.write("é\n")
        file.flush()
        assert path.read_text() == "old"
    assert path.read_bytes() == "é\n".encode()
    assert list(tmp_path.iterdir()) == [path]


@pytest.mark.parametrize("old", [{}, {"out": "old"}])
def test_a_failure_changes_nothing(tmp_path, old):
    for name, text in old.items():
        (tmp_path / name).write_text(text)
    with pytest.raises(KeyboardInterrupt), replacing(tmp_path / "out") as file:  # noqa: PT012
        file.write("half")
        raise KeyboardInterrupt
    assert {path.name: path.read_text() for path in tmp_path.iterdir()} == old


def test_errors_name_the_callers_path(tmp_path):
    for path in tmp_path / "missing" / "out", tmp_path:
        with pytest.raises((FileNotFoundError, IsADirectoryError, PermissionError)) as caught:
            write(path)
        assert caught.value.filename == str(path)


@posix
def test_permissions_and_links_are_kept(tmp_path):
    target, link, ordinary = tmp_path / "target", tmp_path / "link", tmp_path / "ordinary"
    link.symlink_to("target")
    write(link, "old")
    ordinary.touch()
    assert target.stat().st_mode == ordinary.stat().st_mode
    target.chmod(0o640)
    write(link, "new")
    assert link.is_symlink()
    assert (target.read_text(), stat.S_IMODE(target.stat().st_mode)) == ("new", 0o640)


@posix
def test_a_fifo_is_written_directly(tmp_path):
    path = tmp_path / "fifo"
    os.mkfifo(path)
    with open(os.open(path, os.O_RDONLY | os.O_NONBLOCK), "rb") as reader:
        write(path, "through")
        assert reader.read() == b"through"
    assert path.is_fifo()


@posix
def test_dev_stdout_appends_where_the_shell_would(tmp_path):
    path = tmp_path / "log"
    path.write_text("before ")
    code = "from editgraph._files.output import replacing\nwith replacing('/dev/stdout') as f: f.write('new')"
    with path.open("a") as log:
        subprocess.run(
            [sys.executable, "-c", code + "\nprint(' after')"], stdout=log, check=True, timeout=120
        )
    assert path.read_text() == "before new after\n"
