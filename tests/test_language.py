"""Every sentence that the product can show has a Portuguese translation."""

import ast
import string
import tomllib
from collections import defaultdict
from functools import cache

from hubnet_core.language import Message, Translator, catalogue
from tests.support import REPOSITORY


def templates_in(path):
    """Each literal that is passed to `Message` or `t`."""
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Call) and getattr(node.func, "id", "") in ("t", "Message") and node.args:
            text = node.args[0]
            assert not isinstance(text, ast.JoinedStr), f"{path}:{node.lineno} passes an f-string"
            branches = (text.body, text.orelse) if isinstance(text, ast.IfExp) else (text,)
            yield from (branch.value for branch in branches if isinstance(branch, ast.Constant))


@cache
def templates_by_catalogue():
    """A package's own sentences are in the catalogue of its name. `shared` has those that several use."""
    users = defaultdict(set)
    for pattern in ("hubnet_core/**/*.py", "pages/**/*.py", "dashboard.py"):
        for path in sorted(REPOSITORY.glob(pattern)):
            top, *below = path.relative_to(REPOSITORY).parts
            package = "pages" if top != "hubnet_core" else below[0] if below[1:] else "core"
            for template in templates_in(path):
                users[template].add(package)
    found = defaultdict(list)
    for template, packages in users.items():
        found[packages.pop() if len(packages) == 1 else "shared"].append(template)
    return dict(found)


def placeholders(template):
    parts = string.Formatter().parse(template)
    return {(name, "|" if "|" in spec else spec) for _, name, spec, _ in parts if name}


def test_each_catalogue_translates_the_sentences_of_its_package_and_no_others():
    wanted = {(name, text) for name, texts in templates_by_catalogue().items() for text in texts}
    files = (REPOSITORY / "hubnet_core" / "language" / "pt").glob("*.toml")
    present = {(path.stem, text) for path in files for text in tomllib.loads(path.read_text("utf-8"))}
    assert {"missing": wanted - present, "unused": present - wanted} == {"missing": set(), "unused": set()}


def test_translations_keep_their_placeholders():
    assert [text for text, pt in catalogue("pt").items() if placeholders(text) != placeholders(pt)] == []


def test_numbers_and_money_follow_the_language():
    assert Translator("pt").money(11416, 2) == "R$ 11.416,00"
    assert Translator("en").money(11416, 2) == "R$11,416.00"
    assert Message("{share:.1%}", share=0.055).render("pt") == "5,5%"


def test_a_count_takes_its_singular_or_its_plural():
    texts = [str(Message("{count:load|loads}", count=count)) for count in (0, 1, 1200)]
    assert texts == ["0 loads", "1 load", "1,200 loads"]


def test_values_are_never_read_as_templates():
    assert str(Message("There is no method {method}.", method="{0} 1.5")) == "There is no method {0} 1.5."
