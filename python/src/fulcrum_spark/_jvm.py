"""The way to Fulcrum's classes, and back from their errors."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from py4j.java_gateway import JavaClass
from py4j.protocol import Py4JJavaError
from pyspark import SparkContext
from pyspark.sql import SparkSession


class FulcrumError(Exception):
    """A failure whose message says what went wrong, and what to do about it."""


class InvalidOptionError(FulcrumError, ValueError):
    """An option is out of range, contradicts another, or names no column."""


class InvalidInputError(FulcrumError, ValueError):
    """The input cannot be used, or is past a stated limit."""


class AccuracyError(FulcrumError):
    """The accuracy that was asked for was not reached."""


_ERRORS = {
    "dev.fulcrum.InvalidOptionException": InvalidOptionError,
    "dev.fulcrum.InvalidInputException": InvalidInputError,
    "dev.fulcrum.InvalidRowException": InvalidInputError,
    "dev.fulcrum.AccuracyException": AccuracyError,
}


def jar_path() -> str:
    """The path of the jar that Spark needs, for ``spark.jars`` or ``--jars``."""
    # In an editable install, the jar is not beside the source.
    spec = find_spec("fulcrum_spark")
    folders = [Path(folder) for folder in (spec and spec.submodule_search_locations) or []]
    for folder in [*folders, Path(__file__).parents[3] / "jobs" / "target"]:
        if (folder / "fulcrum.jar").is_file():
            return str(folder / "fulcrum.jar")
    raise FulcrumError("Cannot find fulcrum.jar in the package. Install fulcrum-spark again.")


def java_class(name: str, session: object = None) -> Any:
    """A class below dev.fulcrum, in the JVM of this session or else of the active one."""
    context = SparkContext._active_spark_context
    session = session or (SparkSession.getActiveSession() if context else _remote_session())
    if ".connect." in type(session).__module__:
        raise FulcrumError(
            "Cannot run over Spark Connect: Fulcrum calls the driver's JVM. "
            "Start a session with .master(...), or by spark-submit without --remote."
        )
    if context is None:
        raise FulcrumError("Cannot find a Spark session. Start one first.")
    found = getattr(context._jvm, f"dev.fulcrum.{name}")
    if not isinstance(found, JavaClass):
        raise FulcrumError(
            "Cannot find Fulcrum's jar in this Spark session. In a new Python process, start one "
            'with .config("spark.jars", fulcrum_spark.jar_path()), or pass that path to --jars.'
        )
    return found


def _remote_session() -> object:
    from pyspark.sql.utils import is_remote

    return SparkSession.getActiveSession() if is_remote() else None


def strings(names: str | Sequence[str]) -> Any:
    """A Java array of one name or several."""
    values = [names] if isinstance(names, str) else list(names)
    gateway: Any = SparkContext._gateway
    array = gateway.new_array(gateway.jvm.java.lang.String, len(values))
    for position, value in enumerate(values):
        array[position] = value
    return array


def respelled(message: str) -> str:
    """A message of the library's, with each option as a keyword argument."""
    return str(java_class("internal.wording.OptionSpelling").PYTHON.respell(message))


@contextmanager
def plain_errors() -> Iterator[None]:
    """Raises Fulcrum's own errors as Python's, without the JVM's stack."""
    try:
        yield
    except Py4JJavaError as error:
        kind = _ERRORS.get(error.java_exception.getClass().getName())
        if kind is None:
            raise
        raise kind(respelled(error.java_exception.commandLineMessage())) from None
