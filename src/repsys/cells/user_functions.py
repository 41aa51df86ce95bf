"""A user's own function as the value of `method`, `topology` or `adversary`."""

import inspect
import linecache
import pickle
import re
import traceback
import uuid
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager, nullcontext
from functools import cached_property, partial
from pathlib import Path
from typing import Annotated, Any

import numpy as np
from pydantic import BeforeValidator, TypeAdapter, ValidationError

from repsys.cells.user_modules import empty_module, importable, importing_afresh
from repsys.model.own_function import OwnFunction
from repsys.provenance.function_digest import Hasher, digest_if_file
from repsys.support.errors import InputError
from repsys.support.files import expanded
from repsys.support.validation import Count, Real, unknown

FUNCTION_PATTERN = r"^(.+\.py):(\w+)$"
# For each parameter that takes a function: the arguments that the function is always called with,
# and the keywords that it gets if it names them.
SIGNATURES = {
    "topology": (("n", "degree", "rng"), ()),
    "adversary": (("network", "rng"), ()),
    "method": (("network",), ("p_hat", "q_hat", "rng")),
}
_OPTION_TYPES = (type(None), bool, int, float, str)
_TYPES = {"float": Real, "int": Count, "bool": bool, "str": str}


class UserFunction(str):
    """As text it is what the table's column shows: `FILE.py:NAME`, or a Python function's name."""

    parameter: str  # method, topology or adversary
    function: Callable[..., Any]
    fingerprint: str  # of its code and all that it reaches; new each time if we cannot tell
    hasher: Hasher  # which made the fingerprint, and knows the user's files and modules
    folders: Sequence[Path] = ()  # where its imports are found, if it was named by its file

    @property
    def name(self) -> str:
        return self.rpartition(":")[2]

    @property
    def label(self) -> str:
        return f"the {self.parameter} {self}"

    @cached_property
    def options(self) -> dict[str, inspect.Parameter]:
        """Its further arguments, whose defaults are plain numbers, booleans, text or None."""
        positional, on_request = SIGNATURES[self.parameter]
        usage = f"{self.label} should take ({', '.join(positional)})"
        try:
            signature = inspect.signature(self.function)
        except ValueError:
            raise InputError(f"{usage}, and be written in Python") from None
        try:
            taken = signature.bind_partial(*positional).arguments
        except TypeError:
            raise InputError(f"{usage}, but takes {signature}") from None
        options = {}
        for name, argument in signature.parameters.items():
            is_variadic = argument.kind in (argument.VAR_POSITIONAL, argument.VAR_KEYWORD)
            if name in taken or name in on_request or is_variadic:
                continue
            if argument.default is argument.empty:
                raise InputError(f"{usage}, so its argument {name} needs a default")
            is_numpy = isinstance(argument.default, np.generic)
            default = argument.default.item() if is_numpy else argument.default
            if isinstance(default, _OPTION_TYPES) and argument.kind is not argument.POSITIONAL_ONLY:
                options[name] = argument.replace(default=default)
        return options

    def settings(self, values: Mapping[str, Any]) -> dict[str, Any]:
        """The value of each option in its own type, or its default where the value is None."""
        settings = {}
        for name, option in self.options.items():
            try:
                value = option.default if values[name] is None else values[name]
                settings[name] = TypeAdapter(option_type(option) | None).validate_python(value)
            except ValidationError as error:
                problem = error.errors()[0]["msg"].removeprefix("Input ")
                raise InputError(f"the option {name} of {self.label}: {problem}") from None
        return settings

    def fingerprints(self, values: Mapping[str, Any]) -> list[str]:
        """Those of the function, and of any file that one of its options names."""
        texts = (values[name] for name in self.options if isinstance(values[name], str))
        return [self.fingerprint, *filter(None, map(digest_if_file, texts))]

    def notes(self) -> list[str]:
        why = self.hasher.blind_spot
        return [f"warning: {self.label} is computed anew in every run: {why}"] if why else []

    def bound(self, values: Mapping[str, Any]) -> OwnFunction:
        """The function with its options fixed at these values, ready for a piece to call."""
        call = partial(self._call, **{name: values[name] for name in self.options})
        return OwnFunction(self.label, call, tuple(inspect.signature(self.function).parameters))

    def _call(self, /, *arguments: Any, **keywords: Any) -> Any:
        # Code that we could not follow may import any file beside its own.
        may_import = self.hasher.blind_spot and self.folders
        imports = importing_afresh(self.folders) if may_import else nullcontext()
        with imports, importable(self.hasher.imported), _showing_their_traceback(self.label):
            return self.function(*arguments, **keywords)

    def pickled(self) -> bytes:
        """The function and the user's modules that it uses, by value."""
        from repsys.support.pickling import dumps_by_value

        modules = self.hasher.defining | self.hasher.imported.keys()
        return dumps_by_value((self.function, self.hasher.imported), modules)

    def __reduce__(self) -> Any:
        """Jobs get the code as it was planned, so that no later edit can reach them.

        Code in a file that we could not follow is instead imported by each job. Its cells are
        never used by a later run.
        """
        try:
            code = None if self.hasher.blind_spot and self.folders else self.pickled()
        except Exception as error:
            raise InputError(
                f"{self.label} uses something that cannot be sent to other processes ({error}). "
                "Put it in a file, and name it as FILE.py:FUNCTION"
            ) from None
        lines = {file: linecache.getlines(file) for file in self.hasher.files}
        return _restore, (str(self), self.parameter, self.fingerprint, code, lines)


def option_type(argument: inspect.Parameter) -> Any:
    """An option's type, from its annotation or else from its default."""
    annotated = getattr(argument.annotation, "__name__", argument.annotation)
    if isinstance(annotated, str) and annotated in _TYPES:
        return _TYPES[annotated]
    if isinstance(argument.default, bool | float | str):
        return next(
            _TYPES[it.__name__] for it in (bool, float, str) if isinstance(argument.default, it)
        )
    number = Count | Real  # A default of 1 does not rule out 0.5.
    return Annotated[number | str if argument.default is None else number, BeforeValidator(_number)]


def _number(value: Any) -> Any:
    """Text from the command line as a number, if it is one. A whole number becomes an int."""
    try:
        number = float(value) if isinstance(value, str | float) else value
    except ValueError:
        return value
    return int(number) if isinstance(number, float) and number.is_integer() else number


def is_in_a_file(value: object) -> bool:
    """Whether a parameter's value has the form `FILE.py:NAME`."""
    return isinstance(value, str) and re.match(FUNCTION_PATTERN, value) is not None


def from_python(function: Callable[..., Any], parameter: str, text: str) -> UserFunction:
    piece = UserFunction(text)
    piece.parameter, piece.function, piece.hasher = parameter, function, Hasher()
    digest = piece.hasher.digest(function)
    piece.fingerprint = uuid.uuid4().hex if piece.hasher.blind_spot else digest
    return piece


def from_file(text: str, parameter: str) -> UserFunction:
    """Run the file afresh, with its own folder on the import path, and take the function."""
    file, _, name = text.rpartition(":")
    path = expanded(Path(file)).absolute()
    try:
        source = path.read_bytes()
    except OSError as error:
        raise InputError(f"{file}: {error.strerror}") from None
    module, folders = empty_module(path)
    linecache.checkcache()
    with importing_afresh(folders), importable({module.__name__: module}):
        with _showing_their_traceback(file):
            exec(compile(source, path, "exec"), vars(module))
        functions = [key for key, it in vars(module).items() if callable(it)]
        if name not in functions:
            raise InputError(f"{file}: {unknown('function', name, functions)}")
        piece = from_python(vars(module)[name], parameter, text)
    piece.folders = folders
    try:
        pickle.loads(piece.pickled())
    except Exception as error:
        piece.hasher.blind_spot = piece.hasher.blind_spot or f"it cannot be pickled ({error})"
    if piece.hasher.blind_spot:
        piece.fingerprint = uuid.uuid4().hex
        piece.hasher.imported[module.__name__] = module
    return piece


def _restore(
    text: str, parameter: str, fingerprint: str, code: bytes | None, lines: dict[str, list[str]]
) -> UserFunction:
    if code is None:
        piece = from_file(text, parameter)
    else:
        piece = UserFunction(text)
        piece.parameter, piece.hasher = parameter, Hasher()
        piece.function, piece.hasher.imported = pickle.loads(code)
        for file, source in lines.items():  # for tracebacks, since a notebook has no file
            linecache.cache[file] = (0, None, source, file)
    piece.fingerprint = fingerprint
    return piece


@contextmanager
def _showing_their_traceback(title: str) -> Iterator[None]:
    """Turn an exception in the user's code into an error that shows their frames, and not ours."""
    try:
        yield
    except (Exception, SystemExit) as error:
        frames = error.__traceback__
        while frames and frames.tb_frame.f_code.co_filename == __file__:
            frames = frames.tb_next
        text = "".join(traceback.format_exception(type(error), error, frames))
        raise InputError(f"{title} failed:\n{text.rstrip()}") from None
