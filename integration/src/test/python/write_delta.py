"""Writes the table `delta` for LakehouseTest, by a writer that shares no code with Spark's."""

import math

import pyarrow as pa
from deltalake import DeltaTable, write_deltalake

for slope in (-5, 2):
    x = [math.sin(k) for k in range(1000)]
    y = [(slope if k >= 20 else 9) * x[k] + 1 for k in range(1000)]
    write_deltalake("delta", pa.table({"id": range(1000), "x": x, "y": y}), mode="overwrite")
DeltaTable("delta").delete("id < 20")
