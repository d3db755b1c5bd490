"""The public interface only grows. After adding to it, run this file to record the additions in interface.txt."""

import argparse
import dataclasses
import inspect
import re
import sys
import typing
from pathlib import Path

import pytest

from tekkin import cli, elements, fem, materials, models, post, solvers
from tekkin.cli.dispatch import _parser
from tekkin.fem import compiled, element, law
from tekkin.fem.results import StageRecord

RECORD = Path(__file__).with_name("interface.txt")
HEADER = "# Kept in every later release. `=` marks an optional argument. Add by running test_interface.py.\n"
KERNEL_TOOLS = {
    compiled: ("compiled", "inlined", "scratch", "part", "grid", "copy", "solve_small"),
    law: ("Points", "pack", "run_law"),
    element: ("Cell", "Output"),
}
HANDED_OUT = (fem.Law, fem.Element, law.Points, element.Cell)  # users meet these, but do not call them
PLUMBING = re.compile(
    r"(Load>?|Strain|Displacement|Weight)\.add_to|Collapse\.watch|\.coefficients|Model\.(by_dof|label|state)"
    r"|Mesh\.(keys|sides)|models\.\w+\.(lines|cut|add|glue|element)$|(Joint|Corrosion|Sheet|Plates|Stirrups|Tendon)\.bars$|<Group>\.(state|origin)|Analysis\.(stage|system)"
    r"|materials\.\w+\.(curve|ratios|span|core)$|Bond\.friction|SlipBeam\.slips|BarLayer\.steel|FrameBeam\.layers"
)


def arguments(function):
    """As in a definition, without types or the values of defaults."""
    words = []
    for p in inspect.signature(getattr(function, "py_func", function)).parameters.values():
        if p.kind == p.KEYWORD_ONLY and not any(word.startswith("*") for word in words):
            words.append("*")
        stars = {p.VAR_POSITIONAL: "*", p.VAR_KEYWORD: "**"}.get(p.kind, "")
        words.append(stars + p.name + "=" * (p.default is not p.empty))
    return [word for word in words if word != "self"]


def classes_in(hint):
    if inspect.isclass(hint) and hint.__module__.startswith("tekkin."):
        yield hint
    for inner in typing.get_args(hint):
        yield from classes_in(inner)


def returned(function):
    hint = getattr(function, "__annotations__", {}).get("return")
    return classes_in(vars(sys.modules[function.__module__]).get(hint) if isinstance(hint, str) else hint)


def members(kind):
    """Each public field, attribute and method, without those that a law or an element has only to serve tekkin."""
    names = set()
    for base in kind.__mro__:
        if base.__module__.startswith("tekkin."):
            names |= {*vars(base), *inspect.get_annotations(base)}
            for method in filter(inspect.isfunction, vars(base).values()):
                code = method.__code__
                if Path(code.co_filename).is_file() and code.co_name == "__init__":
                    names |= set(re.findall(r"self\.(\w+)(?=[^=\n(]* = )", inspect.getsource(method)))
    for base in (fem.Law, fem.Element):
        if kind is not base and issubclass(kind, base):
            names -= {*vars(base), *inspect.get_annotations(base)}
    return sorted(name for name in names if not name.startswith("_"))


def fields(kind):
    return (
        [f.name for f in dataclasses.fields(kind)] if dataclasses.is_dataclass(kind) else getattr(kind, "_fields", ())
    )


def interface():
    """Every name, with its arguments or None; and those of the names that are to be recorded."""
    found, optional, kinds = {}, set(), {}
    exports = {p: [n for n in vars(p) if n[0] != "_"] for p in (cli, elements, fem, materials, models, post, solvers)}
    for module, names in (exports | KERNEL_TOOLS).items():
        for name in names:
            thing, label = getattr(module, name), f"{module.__name__.removeprefix('tekkin.')}.{name}"
            if inspect.isclass(thing):
                kinds[thing] = label
                found[label] = None if thing in HANDED_OUT or issubclass(thing, Exception) else arguments(thing)
            elif not inspect.ismodule(thing):  # the compiler's intrinsics have no Python signature
                found[label] = arguments(thing) if name not in ("scratch", "part", "grid") else None
    queue = [
        *kinds,
        StageRecord,
        *(kind for p, names in exports.items() for n in names for kind in returned(getattr(p, n))),
    ]
    pages = "\n".join(page.read_text("utf-8") for page in (RECORD.parents[1] / "docs").glob("*.md"))
    code = " ".join(re.findall(r"```.*?```|`[^`\n]+`", pages, flags=re.S))
    documented, seen = set(re.findall(r"\w+", code)), set()
    for kind in queue:
        if kind in seen or kind is compiled.Kernel:
            continue
        seen.add(kind)
        owner = kinds.get(kind, f"<{kind.__name__}>")
        for name in members(kind):
            member, label = inspect.getattr_static(kind, name, None), f"{owner}.{name}"
            if PLUMBING.search(label):
                continue
            is_method = inspect.isfunction(member) or isinstance(member, classmethod | staticmethod)
            found[label] = arguments(getattr(kind, name)) if is_method else None
            if name in fields(kind) and found.get(owner):  # recorded as an argument
                optional.add(label)
            elif name in documented or name in fields(kind) or kind in HANDED_OUT:
                queue += returned(getattr(member, "fget", None) or getattr(member, "func", member))
                queue += (k for base in kind.__mro__ for k in classes_in(inspect.get_annotations(base).get(name)))
            else:
                optional.add(label)
    found |= commands(_parser([]), "tekkin")
    return found, found.keys() - optional


def commands(parser, name):
    places, flags, found = [], [], {}
    for action in parser._actions:
        if isinstance(action, argparse._SubParsersAction):
            for word, subparser in action.choices.items():
                found |= commands(subparser, f"{name} {word}")
            continue
        mark = "=" * (action.nargs in ("?", "*") if not action.option_strings else not action.required)
        flags += [flag + mark for flag in action.option_strings]
        places += [] if action.option_strings else [action.dest + mark]
        for choice in action.choices or ():
            found[f"{name} {(action.option_strings or [action.dest])[-1]} {choice}"] = None
    return found | {name: [*places, "*", *flags]}


def line(name, words):
    return name if words is None else f"{name}({', '.join(words)})"


def recorded():
    lines = (text.partition("(") for text in RECORD.read_text("utf-8").splitlines()[1:])
    return {name: re.findall(r"[^, )]+", rest) if bracket else None for name, bracket, rest in lines}


def positional(words):
    return [word.rstrip("=") for word in words[: next((i for i, w in enumerate(words) if w[0] == "*"), len(words))]]


def keeps(old, new):
    """Whether every call that suited the old arguments suits the new."""
    if old is None or new is None:
        return old == new
    return (
        positional(new)[: len(positional(old))] == positional(old)
        and all(word in new or f"{word}=" in new for word in old if word != "*")
        and all(word in old or word.endswith("=") or word[0] == "*" for word in new)
    )


def broken(found):
    return [line(name, old) for name, old in recorded().items() if name not in found or not keeps(old, found[name])]


def test_nothing_recorded_has_gone_or_changed():
    assert broken(interface()[0]) == [], "users' scripts rely on these: put them back"


def test_additions_are_recorded():
    (found, promised), record = interface(), recorded()
    new = [line(name, found[name]) for name in sorted(promised) if record.get(name, "absent") != found[name]]
    assert new == [], "if these are to be kept for ever, record them: python tests/test_interface.py"


@pytest.mark.parametrize(
    ("new", "kept"),
    [
        ("a b= c= * k= m=", True),
        ("a= b= k=", True),
        ("a * k=", False),
        ("a b= *", False),
        ("b= a * k=", False),
        ("a * b= k=", False),
        ("a b * k=", False),
        ("a b= * k= m", False),
    ],
)
def test_a_break_is_told_from_an_addition(new, kept):
    assert keeps(["a", "b=", "*", "k="], new.split()) == kept


if __name__ == "__main__":
    found, promised = interface()
    if lost := broken(found):
        sys.exit("Not recorded, because these have gone or changed:\n" + "\n".join(lost))
    names = sorted(promised | recorded().keys())
    RECORD.write_text(HEADER + "".join(f"{line(name, found[name])}\n" for name in names), "utf-8")
