"""What each release offered must still be there. A later one may add to it.

A release lists its API in `released/<name>.txt`, which is never edited. If a test here fails, a
change has broken somebody's program: mend the package.
"""

import builtins
import functools
import importlib
import inspect
import typing
from inspect import Parameter
from pathlib import Path

import numpy as np
import pytest
from support import CIRCLE, X, soliton

import kdv

RELEASED = Path(__file__).with_name("released")
RELEASES = ["7450d04"]
POSITIONAL = (Parameter.POSITIONAL_ONLY, Parameter.POSITIONAL_OR_KEYWORD)
VARIADIC = (Parameter.VAR_POSITIONAL, Parameter.VAR_KEYWORD)
WAVE = np.sin(CIRCLE)

# A cheap call of each function that takes **options.
CALLS = {
    "kdv.Problem": lambda **o: kdv.Problem(WAVE, CIRCLE, **o),
    "kdv.Problem.solve": lambda **o: kdv.Problem(WAVE, CIRCLE).solve(1, **o),
    "kdv.Stability": lambda **o: kdv.Stability("ZabuskyKruskal", 0.1, **o),
    "kdv.scattering.on_circle": lambda **o: kdv.scattering.on_circle(WAVE, CIRCLE, **o),
    "kdv.scattering.on_line": lambda **o: kdv.scattering.on_line(soliton(X), X, **o),
    "kdv.solve": lambda **o: kdv.solve(WAVE, CIRCLE, 1, **o),
    "kdv.solve_many": lambda **o: kdv.solve_many([WAVE], CIRCLE, 1, **o),
}


def raised(**options):
    with pytest.raises(kdv.Error) as caught:
        kdv.solve(WAVE, CIRCLE, **options)
    return caught.value


def warned():
    with pytest.warns(kdv.Diagnostic) as caught:
        kdv.solve(np.sin, np.linspace(0, 2 * np.pi, 65), 0.1)
    return caught[0].message


# An instance of each class that cannot be made without arguments, or that only kdv fills in.
EXAMPLES = {
    "Invariants": lambda: example("kdv.Solution").invariants(),
    "Modes": lambda: example("kdv.Stability").modes([0.5], 1e-4),
    "kdv.Batch": CALLS["kdv.solve_many"],
    "kdv.BlowUpError": lambda: raised(until=9, scheme="EulerBox", step=0.1, allow_unstable=True),
    "kdv.Diagnostic": warned,
    "kdv.InputError": lambda: raised(until=1, domain="nowhere"),
    "kdv.Problem": CALLS["kdv.Problem"],
    "kdv.Solution": CALLS["kdv.solve"],
    "kdv.Stability": CALLS["kdv.Stability"],
    "kdv.ToleranceError": lambda: raised(until=9, tolerance=1e-10, work_budget=5e4),
    "kdv.UnstableStepError": lambda: raised(until=9, scheme="EulerBox", step=0.1),
    "kdv.exact.CnoidalWave": lambda: kdv.exact.CnoidalWave(0.5, 10),
    "kdv.exact.LinearWave": lambda: kdv.exact.LinearWave(1),
    "kdv.exact.MultiSoliton": lambda: kdv.exact.MultiSoliton([(0.5, 0)]),
    "kdv.exact.Soliton": lambda: kdv.exact.Soliton(0.5),
    "kdv.scattering.Bands": CALLS["kdv.scattering.on_circle"],
    "kdv.scattering.BoundState": lambda: example("kdv.scattering.Scattering").solitons[0],
    "kdv.scattering.Radiation": lambda: example("kdv.scattering.Scattering").radiation([1]),
    "kdv.scattering.Scattering": CALLS["kdv.scattering.on_line"],
    "kdv.scattering.Split": lambda: example("kdv.scattering.Scattering").mass,
    "kdv.schemes.SpectralElements": lambda: kdv.schemes.SpectralElements(32),
}


@functools.cache
def example(name):
    return EXAMPLES[name]() if name in EXAMPLES else find(name)()


def find(name):
    """What a dotted name stands for. A class that is not exported is known by an instance."""
    first, *rest = name.split(".")
    if first in EXAMPLES:
        root = type(example(first))
    else:
        root = kdv if first == "kdv" else getattr(builtins, first)
    return functools.reduce(getattr, rest, root)


@functools.cache
def entries(release, kind):
    """The entries `kind name: text` of a release, as a dict. An indented line continues one."""
    whole = (RELEASED / f"{release}.txt").read_text(encoding="utf-8").replace("\n    ", " ")
    lines = (line.partition(":") for line in whole.splitlines() if line.startswith(f"{kind} "))
    return {head.split()[1]: text.strip() for head, _, text in lines}


def each(kind, only=""):
    cases = [
        pytest.param(release, name, text, id=f"{release}-{name}")
        for release in RELEASES
        for name, text in entries(release, kind).items()
        if only in text
    ]
    assert cases
    return pytest.mark.parametrize(("release", "name", "text"), cases)


def parameters(text):
    """The parameters that `text` would declare in a function."""
    return inspect.signature(eval(f"lambda {text}: None", {"kdv": kdv})).parameters


def default_of(function, parameter):
    """The default of a parameter, also where a dataclass makes it afresh for each instance."""
    field = getattr(function, "__dataclass_fields__", {}).get(parameter.name)
    is_made = field is not None and callable(field.default_factory)
    return field.default_factory() if is_made else parameter.default


@each("module")
def test_names(release, name, text):
    module = importlib.import_module(name)
    assert module is find(name)
    for item in text.split():
        assert hasattr(module, item)
        assert item in module.__all__ or item.startswith("__")


@each("bases")
def test_bases(release, name, text):
    for base in text.split():
        assert issubclass(find(name), find(base)), base


@each("attributes")
def test_attributes(release, name, text):
    instance = example(name)
    assert isinstance(instance, find(name))
    for attribute in text.split():
        assert not inspect.isroutine(getattr(instance, attribute)), attribute


@each("tuple")
def test_tuples_unpack_as_before(release, name, text):
    # One more field would break `a, b, c = result`, so these cannot grow.
    instance = example(name)
    assert isinstance(instance, find(name)) and isinstance(instance, tuple)
    assert instance._fields == tuple(text.split())


@each("call")
def test_parameters(release, name, text):
    function = find(name)
    then, now = parameters(text), inspect.signature(function).parameters
    positional = [p.name for p in then.values() if p.kind in POSITIONAL]
    assert [p.name for p in now.values() if p.kind in POSITIONAL][: len(positional)] == positional
    for old in then.values():
        if old.kind not in VARIADIC:
            assert old.name in now
            assert now[old.name].kind in (old.kind, Parameter.POSITIONAL_OR_KEYWORD), old.name
            if old.default is not Parameter.empty:
                assert default_of(function, now[old.name]) == old.default, old.name
    for new in now.values():
        if new.name not in then and new.kind not in VARIADIC:
            assert new.default is not Parameter.empty, f"{new.name} is new, and has no default"


def keywords(release, text):
    """The keywords that a signature takes through **, with their defaults."""
    groups = text.partition("**")[2].split("_")
    declared = ", ".join(entries(release, "keywords")[group] for group in groups)
    return {p.name: p.default for p in parameters(declared).values()}


@each("call", only="**")
def test_keywords_are_declared(release, name, text):
    function = find(name)
    function = function.__init__ if inspect.isclass(function) else function
    declared = set()
    for parameter in inspect.signature(function).parameters.values():
        if parameter.kind is Parameter.VAR_KEYWORD:
            (options,) = typing.get_args(typing.get_type_hints(function)[parameter.name])
            declared |= options.__optional_keys__
        else:
            declared.add(parameter.name)
    assert not keywords(release, text).keys() - declared


@each("call", only="**")
def test_keywords_are_taken_and_keep_their_defaults(release, name, text):
    call = CALLS[name]
    with pytest.raises(TypeError):
        call(no_such_keyword=None)
    plain = call()
    for keyword, default in keywords(release, text).items():
        result = call(**{keyword: default})
        assert repr(result) == repr(plain), keyword
        assert np.array_equal(getattr(result, "u", 0), getattr(plain, "u", 0), equal_nan=True)
