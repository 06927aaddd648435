import os
import shutil

import pytest

import voorschrift
from support import RULESETS
from voorschrift.cli.output import write_whole


@pytest.fixture
def sluice(tmp_path):
    for name in ("sluice.toml", "outer_level.csv"):
        shutil.copy(RULESETS / "kunstwerken" / "examples" / name, tmp_path)
    return ["check", "kunstwerken@2017", "sluice.toml"]


@pytest.mark.parametrize(
    ("options", "start"),
    [
        (["-o", "out.csv"], b"id,verdict,unity,governing,message,"),
        (["-o", "out.csv", "--format", "csv-nl"], b"\xef\xbb\xbfid;verdict;"),
        (["-o", "out.XLSX"], b"PK"),
    ],
)
def test_the_ending_implies_the_format(cli, sluice, tmp_path, options, start):
    assert cli(*sluice, *options).status == 0
    assert (tmp_path / options[1]).read_bytes().startswith(start)


def test_csv_goes_to_standard_output(cli, sluice):
    assert (
        cli(*sluice, "--format", "csv").out.splitlines()[1].startswith('"Example sluice, outer gate",pass,')
    )


@pytest.mark.parametrize("name", ["sluice.toml", "outer_level.csv", "./same.csv"])
def test_no_file_that_was_read_is_written_over(cli, sluice, tmp_path, name):
    os.link(tmp_path / "outer_level.csv", tmp_path / "same.csv")
    before = (tmp_path / name).read_bytes()
    finished = cli(*sluice, "--format", "csv", "-o", name)
    assert (finished.status, (tmp_path / name).read_bytes()) == (2, before)
    assert "is one of the inputs" in finished.err


def test_a_folder_that_is_not_there(cli, sluice):
    assert "there is no folder" in cli(*sluice, "-o", "nowhere/out.csv").err


@pytest.mark.parametrize(
    ("fault", "raised"),
    [(KeyboardInterrupt(), KeyboardInterrupt), (OSError(28, "No space left"), voorschrift.VoorschriftError)],
)
def test_a_write_that_stops_halfway_leaves_what_was_there(write, tmp_path, fault, raised):
    def chunks():
        yield b"half"
        raise fault

    path = write("out.csv", "old")
    with pytest.raises(raised):
        write_whole(path, chunks())
    assert (list(tmp_path.iterdir()), path.read_text()) == ([path], "old")


@pytest.mark.skipif(os.name == "nt", reason="Windows has other links and permissions")
def test_a_link_stays_a_link_and_a_private_file_private(write, tmp_path):
    path, link = write("out.csv", "old"), tmp_path / "link.csv"
    path.chmod(0o600)
    link.symlink_to(path)
    write_whole(link, b"new")
    assert (link.is_symlink(), path.read_text(), path.stat().st_mode & 0o777) == (True, "new", 0o600)
