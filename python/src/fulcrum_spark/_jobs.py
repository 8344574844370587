"""Functions from a DataFrame to a sample of it. Their options are those of the command line."""

import warnings
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Literal

from pyspark.sql import DataFrame

from fulcrum_spark._jvm import InvalidOptionError, java_class, plain_errors, respelled, strings

Columns = str | Sequence[str]
Missing = Literal["fail", "drop", "mean"]


@dataclass(frozen=True)
class Certificate:
    """Every sum of squares on a sample is between ``lower`` and ``upper`` times the true one."""

    lower: float
    upper: float
    epsilon: float
    kind: Literal["exact", "estimate", "probed"]


@dataclass(frozen=True)
class Sample:
    """Weighted rows or edges, which are held on the driver, and their measured distortion."""

    data: DataFrame
    size: int
    certificate: Certificate


@dataclass(frozen=True)
class Scores:
    """A lazy DataFrame of ``source_row`` and ``leverage``. Scores have no certificate."""

    data: DataFrame
    rank: int
    effective_dimension: float


def sketch(
    table: DataFrame,
    *,
    epsilon: float | None = None,
    rows: int | None = None,
    compact: bool = False,
    norm: float = 2,
    group_by: str | None = None,
    label: str | None = None,
    features: Columns = (),
    exclude: Columns = (),
    categorical: Columns = (),
    weight: str | None = None,
    id: str | None = None,
    intercept: bool = True,
    degree: int = 1,
    missing: Missing = "fail",
    seed: int = 42,
) -> Sample:
    """Keeps some of the rows, each with a ``sample_weight``. Epsilon is 0.2 unless set."""
    _refuse_both(epsilon=epsilon, rows=rows)
    with plain_errors():
        call = _start("leverage.RowSketcher", table, features, exclude, categorical, missing)
        _set(call, label=label, weight=weight, id=id, degree=degree, seed=seed, groupBy=group_by)
        _set(call, noIntercept=not intercept, compact=compact, rows=rows)
        _set(call, epsilon=_real(epsilon), norm=_real(norm))
        found = call.run()
        return _sample(table, found, found.rows())


def select(
    table: DataFrame,
    rows: int,
    *,
    features: Columns = (),
    exclude: Columns = (),
    categorical: Columns = (),
    weight: str | None = None,
    id: str | None = None,
    intercept: bool = True,
    degree: int = 1,
    missing: Missing = "fail",
    seed: int = 42,
) -> Sample:
    """Chooses which rows are worth labelling. Fit them with their ``sample_weight``."""
    with plain_errors():
        call = _start("leverage.RowSelector", table, features, exclude, categorical, missing)
        _set(call, weight=weight, id=id, degree=degree, seed=seed, noIntercept=not intercept)
        found = call.rows(rows).run()
        return _sample(table, found, found.rows())


def scores(
    table: DataFrame,
    *,
    exact: bool = False,
    ridge: float = 0,
    norm: float = 2,
    keep: Columns = (),
    label: str | None = None,
    features: Columns = (),
    exclude: Columns = (),
    categorical: Columns = (),
    weight: str | None = None,
    id: str | None = None,
    intercept: bool = True,
    degree: int = 1,
    missing: Missing = "fail",
    seed: int = 42,
) -> Scores:
    """Gives each row its leverage: how much of some direction it alone holds, from 0 to 1."""
    with plain_errors():
        call = _start("leverage.RowScorer", table, features, exclude, categorical, missing)
        _set(call, label=label, weight=weight, id=id, degree=degree, seed=seed, keep=strings(keep))
        _set(call, noIntercept=not intercept, exact=exact, ridge=_real(ridge), norm=_real(norm))
        found = call.run()
        data = _data(table, found, found.scores())
        return Scores(data, found.summary().rank(), found.effectiveDimension())


def sparsify(
    graph: DataFrame,
    *,
    epsilon: float | None = None,
    edges: int | None = None,
    balance: bool = True,
    src: str | None = None,
    dst: str | None = None,
    weight: str | None = None,
    unweighted: bool = False,
    directions: Literal["sum", "max"] | None = None,
    seed: int = 42,
) -> Sample:
    """Keeps some of the edges: ``src``, ``dst``, ``weight``. By default, epsilon is 0.5."""
    _refuse_both(epsilon=epsilon, edges=edges)
    with plain_errors():
        call = java_class("graph.Sparsifier", graph.sparkSession).of(graph._jdf)
        _set(call, src=src, dst=dst, weight=weight, unweighted=unweighted, seed=seed)
        _set(call, epsilon=_real(epsilon), edges=edges, noBalance=not balance)
        _set(call, directions=directions and _constant("Directions", directions))
        found = call.run()
        return _sample(graph, found, found.edges())


def _start(
    name: str,
    table: DataFrame,
    features: Columns,
    exclude: Columns,
    categorical: Columns,
    missing: Missing,
) -> Any:
    call = java_class(name, table.sparkSession).of(table._jdf)
    _set(call, features=strings(features), exclude=strings(exclude))
    _set(call, categorical=strings(categorical), missing=_constant("Missing", missing))
    return call


def _set(call: Any, **options: object) -> None:
    """Calls each option's method: with its value, alone if that is True, or not at all."""
    for name, value in options.items():
        if value is True:
            getattr(call, name)()
        elif value is not None and value is not False:
            getattr(call, name)(value)


def _real(value: float | None) -> float | None:
    return None if value is None else float(value)


def _constant(enum: str, name: str) -> Any:
    constants = {constant.name().lower(): constant for constant in java_class(enum).values()}
    if name not in constants:
        raise InvalidOptionError(f"Cannot use {name!r}. Give one of {', '.join(constants)}.")
    return constants[name]


def _refuse_both(**sizes: object) -> None:
    if None not in sizes.values():
        raise InvalidOptionError(f"Cannot meet both {' and '.join(sizes)}. Pass one of them.")


def _data(source: DataFrame, result: Any, table: Any) -> DataFrame:
    for warning in result.summary().commandLineWarnings().toArray():
        warnings.warn(respelled(warning), stacklevel=4)
    return DataFrame(table, source.sparkSession)


def _sample(source: DataFrame, result: Any, table: Any) -> Sample:
    found = result.certificate()
    certificate = Certificate(
        found.lower(), found.upper(), found.epsilon(), found.kind().name().lower()
    )
    return Sample(_data(source, result, table), result.size(), certificate)
