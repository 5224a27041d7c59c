"""Text and scenarios read the same however they were saved."""

import codecs
import os

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from footbridge import InputError, Scenario
from footbridge.inputs.text import MAX_TEXT_BYTES, decode, read_text

SCENARIO = '[report]\ntitle = "Passerelle de l’Été, größer"  # m²\n\n[crowd]\nsize = 250\n'
ENCODINGS = ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]


@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("encoding", ENCODINGS)
def test_scenario_in_any_encoding(tmp_path, encoding, newline):
    path = tmp_path / "event.toml"
    path.write_bytes(SCENARIO.replace("\n", newline).encode(encoding))
    scenario = Scenario.read(path)
    assert scenario.report.title == "Passerelle de l’Été, größer"
    assert scenario.crowd.size == 250


@settings(derandomize=True, max_examples=60, deadline=None, database=None)
@given(
    st.text("ab #=\n\téß²Ж橋🌉"),
    st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-32"]),
)
def test_marked_text_comes_back_unchanged(text, encoding):
    assert decode(f"a{text}".encode(encoding), "file", exact=True) == f"a{text}"


def test_pasted_spaces_and_a_stray_byte(tmp_path):
    path = tmp_path / "event.toml"
    path.write_bytes('[report]\ntitle\u00a0= "Été à\u00a0Nîmes"\n'.encode() + b"# m\xb2\n")
    assert Scenario.read(path).report.title == "Été à\u00a0Nîmes"


def test_other_code_pages_are_refused_where_words_matter(tmp_path):
    path = tmp_path / "event.toml"
    path.write_bytes('[report]\ntitle = "Пешеходный мост"\n'.encode("cp1251"))
    with pytest.raises(InputError, match=r"line 2 .* UTF-8"):
        read_text(path)
    path.write_bytes("[crowd]\nsize = 40  # Пешеходы\n".encode("cp1251"))
    assert Scenario.read(path).crowd.size == 40


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"PK\x03\x04rest", "workbook"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", "not a text file"),
        (codecs.BOM_UTF16_LE + b"a\0b", "cut short"),
    ],
)
def test_what_is_not_text_is_named(content, cause):
    with pytest.raises(InputError, match=cause):
        decode(content, "file")


def test_huge_files_and_pipes_are_refused_unread(tmp_path):
    huge, pipe = tmp_path / "huge.toml", tmp_path / "pipe.toml"
    with huge.open("wb") as file:
        file.truncate(MAX_TEXT_BYTES + 1)
    os.mkfifo(pipe)
    with pytest.raises(InputError, match="limit is 20 MB"):
        read_text(huge)
    with pytest.raises(InputError, match="not an ordinary file"):
        read_text(pipe)
