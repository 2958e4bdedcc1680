import pytest

from gpu_ialns.formats import text
from gpu_ialns.formats.text import read_text
from gpu_ialns.model.errors import InputError

CONTENT = "id,x\nMüller,1\n"


@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r", "\r\r\n"])
@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
def test_every_way_of_saving_gives_the_same_text(tmp_path, encoding, ending):
    (tmp_path / "f").write_bytes(CONTENT.replace("\n", ending).encode(encoding))
    notes = []
    assert read_text(tmp_path / "f", notes=notes.append) == CONTENT
    assert len(notes) == (encoding == "cp1252")


def test_a_named_encoding_is_used_and_a_wrong_one_refused(tmp_path):
    (tmp_path / "f").write_bytes("Łódź".encode("cp1250"))
    assert read_text(tmp_path / "f", "cp1250") == "Łódź"
    with pytest.raises(InputError, match="not utf-8 text at byte 0"):
        read_text(tmp_path / "f", "utf-8")
    with pytest.raises(InputError, match="not a known encoding"):
        read_text(tmp_path / "f", "base64")


def test_what_is_no_text_file_is_refused(tmp_path):
    (tmp_path / "zeros").write_bytes(bytes(64))
    for name, message in [("zeros", "not a text file"), ("absent", "No such"), ("", "directory")]:
        with pytest.raises(InputError, match=message):
            read_text(tmp_path / name)


def test_a_file_past_the_limit_is_refused(tmp_path):
    with (tmp_path / "sparse").open("wb") as file:
        file.truncate(text.MAX_FILE_BYTES + 1)
    with pytest.raises(InputError, match="limit of 512 MB"):
        read_text(tmp_path / "sparse")


def test_utf8_with_a_stray_byte_is_not_taken_for_a_code_page(tmp_path):
    (tmp_path / "f").write_bytes(CONTENT.encode() + b"Caf\xe9,2\n")
    with pytest.raises(InputError, match="line 3: has a byte that is not UTF-8"):
        read_text(tmp_path / "f")
