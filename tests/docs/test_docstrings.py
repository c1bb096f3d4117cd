"""Every name of the public API is documented, and its examples give what they show."""

import doctest
import inspect
import re

import pytest

import solver


def public_api():
    for name in solver.__all__:
        thing = getattr(solver, name)
        yield name, thing
        for key, member in vars(thing).items() if inspect.isclass(thing) else ():
            is_own = inspect.isfunction(member) and member.__qualname__ == f"{name}.{key}"
            if not key.startswith("_") and (is_own or isinstance(member, property)):
                yield f"{name}.{key}", member


API = dict(public_api())
FUNCTIONS = [name for name, thing in API.items() if inspect.isfunction(thing)]
CLASSES = [name for name, thing in API.items() if inspect.isclass(thing)]


def run_examples(name, thing, names):
    test = doctest.DocTestParser().get_doctest(inspect.getdoc(thing), names, name, None, 0)
    report = []
    outcome = doctest.DocTestRunner(verbose=False).run(test, out=report.append, clear_globs=False)
    assert outcome.attempted, f"{name} has no example"
    assert not outcome.failed, "".join(report)
    return test.globs


def described(thing):
    return set(re.findall(r"^\*?(\w+) : .+\n    \S", inspect.getdoc(thing), re.M))


@pytest.fixture(scope="module")
def shared_names():
    """The other examples continue from the one in the package's docstring."""
    names = run_examples("solver", solver, {})
    return {key: names[key] for key in ("solver", "fields", "study", "result")}


@pytest.mark.parametrize("name", API)
def test_each_public_name_has_an_example_that_is_true(name, shared_names, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    run_examples(name, API[name], shared_names)


@pytest.mark.parametrize("name", FUNCTIONS)
def test_a_function_describes_its_parameters_result_and_errors(name):
    function = API[name]
    assert described(function) == set(inspect.signature(function).parameters) - {"self"}
    assert {"Returns", "Raises"} <= set(inspect.getdoc(function).splitlines())


@pytest.mark.parametrize("name", CLASSES)
def test_a_class_describes_its_fields(name):
    fields = {key for key in inspect.get_annotations(API[name]) if not key.startswith("_")}
    assert fields <= described(API[name])
