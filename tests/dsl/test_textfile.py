import codecs
import os
from pathlib import Path

import pytest

import voorschrift
from support import GATE
from voorschrift_dsl.text.textfile import as_utf_8, decode, read_text

ENCODINGS = ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]


@pytest.mark.parametrize("text", ["plain\nend\n", "kN/m² € ‘één’\nend\n"])
@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("encoding", ENCODINGS)
def test_encodings_and_line_endings(text, encoding, ending):
    data = text.replace("\n", ending).encode(encoding)
    assert decode(data, "a") == as_utf_8(data, "a").decode() == text


@pytest.mark.parametrize("encoding", ENCODINGS)
def test_a_ruleset_means_the_same_in_each_encoding(write, encoding):
    path = write("gate.vrs", ("# één\n" + GATE).replace("\n", "\r\n").encode(encoding))
    assert voorschrift.load(path).digest == voorschrift.loads(GATE).digest


def test_the_end_of_file_sign_of_dos_is_no_text():
    assert decode(b"1\r\n\x1a", "a") == as_utf_8(b"1\r\n\x1a", "a").decode() == "1\n"


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        ("m²\n".encode() + "m²".encode("cp1252"), "a, line 2: the file is in UTF-8"),
        (codecs.BOM_UTF8 + b"\xe9", "a, line 1: the file is in UTF-8"),
        ("a\nb".encode("utf-16")[:-1], "a, line 2: the file is in UTF-16"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", "not a text file"),
    ],
)
def test_what_would_be_garbled_is_refused(data, cause):
    with pytest.raises(voorschrift.VoorschriftError, match=cause):
        decode(data, "a")


def test_a_file_past_its_limit(write):
    with pytest.raises(voorschrift.VoorschriftError, match="larger than 1 MB"):
        read_text(write("a.txt", "x" * 1_000_001), limit=1_000_000)


@pytest.mark.skipif(not hasattr(os, "mkfifo"), reason="this system has no named pipes")
def test_only_a_file_is_read(tmp_path):
    os.mkfifo(tmp_path / "pipe")
    for path, kind in ((tmp_path / "pipe", "a pipe"), (Path(os.devnull), "a device"), (tmp_path, "a folder")):
        with pytest.raises(voorschrift.VoorschriftError, match=kind):
            read_text(path)
