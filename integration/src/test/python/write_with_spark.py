"""Writes an Iceberg or a Hudi table for LakehouseTest: FORMAT FOLDER."""

import pathlib
import sys

from pyspark.sql import SparkSession

kind, folder = sys.argv[1], pathlib.Path(sys.argv[2])
builder = SparkSession.builder.master("local[1]").config("spark.ui.enabled", False)
if kind == "iceberg":
    builder.config("spark.sql.catalog.lake", "org.apache.iceberg.spark.SparkCatalog")
    builder.config("spark.sql.catalog.lake.type", "hadoop")
    builder.config("spark.sql.catalog.lake.warehouse", str(folder.parent))
else:
    builder.config("spark.serializer", "org.apache.spark.serializer.KryoSerializer")
spark = builder.config("spark.sql.shuffle.partitions", 1).getOrCreate()
old, new = (
    spark.range(1000).selectExpr(
        "id", "sin(id) as x", f"if(id < 20, 9, {slope}) * sin(id) + 1 as y"
    )
    for slope in (-5, 2)
)

if kind == "iceberg":
    table = f"lake.{folder.name}"
    old.writeTo(table).create()
    new.writeTo(table).overwritePartitions()
    spark.sql(f"DELETE FROM {table} WHERE id < 20")
else:
    options = {
        "hoodie.table.name": "t",
        "hoodie.datasource.write.recordkey.field": "id",
        "hoodie.datasource.write.precombine.field": "id",
        "hoodie.embed.timeline.server": "false",
        "hoodie.metadata.enable": "false",
    }
    for rows, operation in (old, "upsert"), (new, "upsert"), (new.filter("id < 20"), "delete"):
        writer = rows.write.format("hudi").options(**options).mode("append")
        writer.option("hoodie.datasource.write.operation", operation).save(str(folder))
