"""Fits y on all other columns as a user of Polars and NumPy would, a file at a time."""

import sys
from pathlib import Path

import numpy as np
import polars as pl

SLICE = 50_000


def scan(file: Path) -> pl.LazyFrame:
    return pl.scan_csv(file) if file.suffix == ".csv" else pl.scan_parquet(file)


def main(folder: str) -> None:
    files = sorted(Path(folder).glob("part-*"))
    schema = scan(files[0]).collect_schema()
    words = [name for name, kind in schema.items() if kind == pl.String]
    numbers = [name for name in schema if name not in words and name != "y"]
    distinct = pl.concat([scan(file) for file in files]).select(
        pl.col(word).unique().sort().implode() for word in words
    )
    levels = {word: column[0] for word, column in distinct.collect().to_dict().items()}
    width = 2 + len(numbers) + sum(len(own) - 1 for own in levels.values())

    gram = np.zeros((width, width))
    for file in files:
        codes = [pl.col(word).cast(pl.Enum(own)).to_physical() for word, own in levels.items()]
        for rows in scan(file).with_columns(codes).collect().iter_slices(SLICE):
            block = np.zeros((len(rows), width), order="F")
            block[:, 0] = 1
            block[:, -1] = rows["y"].to_numpy()
            start = 1 + len(numbers)
            block[:, 1:start] = rows.select(numbers).to_numpy()
            for word, own in levels.items():
                code = rows[word].to_numpy().astype(np.intp)
                present = np.flatnonzero(code)
                block[present, start + code[present] - 1] = 1
                start += len(own) - 1
            gram += block.T @ block
    solution = np.linalg.solve(gram[:-1, :-1], gram[:-1, -1])
    print(gram[-1, -1] - solution @ gram[:-1, -1])


if __name__ == "__main__":
    main(sys.argv[1])
