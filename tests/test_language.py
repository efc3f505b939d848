"""Every sentence that the product can show has a Portuguese translation."""

import ast
import string
import tomllib

from hubnet_core.language import Message, Translator, catalogue
from tests.support import REPOSITORY


def templates_in_source():
    """Template -> a file that uses it, for each literal passed to `Message` or `t`."""
    found = {}
    for pattern in ("dashboard.py", "pages/**/*.py", "hubnet_core/**/*.py"):
        for path in REPOSITORY.glob(pattern):
            for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
                if (
                    isinstance(node, ast.Call)
                    and getattr(node.func, "id", "") in ("t", "Message")
                    and node.args
                ):
                    text = node.args[0]
                    assert not isinstance(text, ast.JoinedStr), f"{path}:{node.lineno} passes an f-string"
                    for branch in (text.body, text.orelse) if isinstance(text, ast.IfExp) else (text,):
                        if isinstance(branch, ast.Constant):
                            found[branch.value] = path.name
    return found


def placeholders(template):
    return {(name, spec) for _, name, spec, _ in string.Formatter().parse(template) if name}


def test_no_translation_is_missing():
    assert {text: file for text, file in templates_in_source().items() if text not in catalogue("pt")} == {}


def test_no_translation_is_left_unused():
    assert catalogue("pt").keys() - templates_in_source().keys() == set()


def test_translations_keep_their_placeholders():
    assert [text for text, pt in catalogue("pt").items() if placeholders(text) != placeholders(pt)] == []


def test_catalogues_never_disagree():
    for path in (REPOSITORY / "hubnet_core" / "language" / "pt").glob("*.toml"):
        entries = tomllib.loads(path.read_text(encoding="utf-8"))
        assert {text: pt for text, pt in entries.items() if catalogue("pt")[text] != pt} == {}, path.name


def test_numbers_and_money_follow_the_language():
    assert Translator("pt").money(11416, 2) == "R$ 11.416,00"
    assert Translator("en").money(11416, 2) == "R$11,416.00"
    assert Message("{share:.1%}", share=0.055).render("pt") == "5,5%"


def test_values_are_never_read_as_templates():
    assert str(Message("There is no method {method}.", method="{0} 1.5")) == "There is no method {0} 1.5."
