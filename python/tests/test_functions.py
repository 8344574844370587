import re
import subprocess
import sys

import fulcrum_spark
import numpy as np
import pytest
from conftest import ROOT
from pyspark import TaskContext
from pyspark.sql import functions

NUMBERS = ["km", "minutes", "fare"]


def matrix(table):
    return np.array([[1, *row] for row in table.select(NUMBERS).collect()])


def test_the_examples_in_the_docs_run(spark):
    examples = re.findall(r"```python\n(.*?)```", (ROOT / "docs/python.md").read_text(), re.S)
    names = {}
    exec("\n".join(examples), names)
    assert names["small"].certificate.epsilon <= 0.1
    assert names["sparse"].data.count() == names["sparse"].size < 10_000


def test_a_shuffled_table_gets_a_valid_certificate_when_tasks_are_retried(trips, tmp_path):
    def fail_at_first(km):
        task = TaskContext.get()
        if task.attemptNumber() == 0 and km > 20:
            (tmp_path / str(task.partitionId())).touch()
            raise OSError("a passing fault")
        return km

    shuffled = trips.repartition(3).withColumn("km", functions.udf(fail_at_first, "double")("km"))
    found = fulcrum_spark.sketch(shuffled, features=NUMBERS, epsilon=0.2)

    assert len(list(tmp_path.iterdir())) == 3
    weights = np.array([row[0] for row in found.data.select("sample_weight").collect()])
    whitened = matrix(found.data) @ np.linalg.inv(np.linalg.qr(matrix(trips), mode="r"))
    spectrum = np.linalg.eigvalsh(whitened.T * weights @ whitened)
    assert [found.certificate.lower, found.certificate.upper] == pytest.approx(spectrum[[0, -1]])
    assert found.certificate.epsilon <= 0.2


def test_scores_are_the_hat_values(trips):
    found = fulcrum_spark.scores(trips, features=NUMBERS, exact=True)
    hats = (np.linalg.qr(matrix(trips))[0] ** 2).sum(axis=1)
    assert [row.leverage for row in found.data.sort("source_row").collect()] == pytest.approx(hats)


def test_errors_and_warnings_are_pythons_own(trips):
    with pytest.raises(fulcrum_spark.InvalidOptionError, match='Did you mean "fare"'):
        fulcrum_spark.sketch(trips, label="fair")
    with pytest.raises(ValueError, match="both epsilon and rows"):
        fulcrum_spark.sketch(trips, epsilon=0.1, rows=5)
    with pytest.warns(UserWarning, match=r"cannot stand in.* rows=\.\.\."):
        fulcrum_spark.select(trips, 3, exclude="fare")


def test_spark_connect_is_refused_in_plain_words():
    session = type("SparkSession", (), {"__module__": "pyspark.sql.connect.session"})()
    remote = type("DataFrame", (), {"sparkSession": session})()
    with pytest.raises(fulcrum_spark.FulcrumError, match="Spark Connect"):
        fulcrum_spark.sketch(remote)


def test_a_session_without_the_jar_is_told_how_to_add_it():
    program = """
import fulcrum_spark, pyspark.sql
spark = pyspark.sql.SparkSession.builder.config("spark.ui.enabled", False).getOrCreate()
fulcrum_spark.sketch(spark.range(3))
"""
    failed = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True)
    assert "fulcrum_spark.jar_path()" in failed.stderr.splitlines()[-1]
