import string

from hypothesis import given, settings
from hypothesis import strategies as st

from hubnet_core.language import Translator
from pages.components.shell.text import file_name, month_label, plain
from tests.pages.support import as_read


@settings(derandomize=True, max_examples=100)
@given(st.text(string.ascii_letters + string.punctuation + "ãç"))
def test_escaped_text_reads_back_the_same_and_has_no_bare_punctuation(text):
    escaped = plain(text)
    assert as_read(escaped) == text
    assert escaped.replace("\\\\", "").count("\\") == sum(c in string.punctuation and c != "\\" for c in text)


def test_lines_stay_apart_and_indents_make_no_code_block():
    assert plain("one\n    two") == "one  \ntwo"


def test_months_are_named_in_the_language_and_other_keys_stay():
    assert month_label(Translator("pt"), "2009-02") == "fev 2009"
    assert month_label(Translator("en"), "07") == "07"


def test_a_file_name_holds_no_path():
    assert file_name("../São Paulo: 1/2", ".zip") == "São_Paulo_1_2.zip"
    assert file_name("///", ".zip") == "hubnet.zip"
