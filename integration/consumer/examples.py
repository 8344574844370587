"""Prints a Java program made of all the Java examples in the docs."""

import re
from pathlib import Path

PACKAGES = ["graph", "io", "kernel", "leverage", "lowrank", "ml", "recovery", "regression", "sums"]
SPARK = ["api.java", "ml", "ml.feature", "sql"]
PROGRAM = """
public final class Examples {
  public static void main(String[] args) throws Exception {
    SparkSession spark = SparkSession.builder().getOrCreate();
    String folder = args[0];
    Dataset<Row> trips = Tables.read(spark, folder + "/trips.csv");
    Dataset<Row> edges = Graphs.read(spark, folder + "/friends.txt").edges();
    EXAMPLES
    spark.stop();
  }
}
"""

pages = sorted((Path(__file__).parents[2] / "docs").glob("*.md"))
blocks = [re.findall(r"```java\n(.*?)```", page.read_text(), re.S) for page in pages]
assert any(blocks), "The docs have no Java examples"
print(*[f"import dev.fulcrum.{name}.*;" for name in PACKAGES], sep="\n")
print(*[f"import org.apache.spark.{name}.*;" for name in SPARK], "import java.util.*;", sep="\n")
print(PROGRAM.replace("EXAMPLES", "\n".join(f"{{\n{b}}}" for page in blocks for b in page)))
