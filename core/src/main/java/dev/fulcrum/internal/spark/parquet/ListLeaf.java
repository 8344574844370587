package dev.fulcrum.internal.spark.parquet;

import java.io.IOException;
import java.util.Collections;
import java.util.List;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FSDataInputStream;
import org.apache.parquet.column.ColumnDescriptor;
import org.apache.parquet.hadoop.metadata.ParquetMetadata;
import org.apache.parquet.schema.PrimitiveType.PrimitiveTypeName;
import org.apache.parquet.schema.Type;
import org.apache.spark.sql.execution.vectorized.WritableColumnVector;

/** Copies the lists of one leaf of a file, a batch at a time. */
final class ListLeaf {
  private final PageNumbers values;
  private final ColumnPages page;

  /** The page's next number, and its next list. */
  private int element;

  private int list;

  /**
   * Opens the leaf under a path, which must hold lists of this type.
   *
   * @param hasNoNulls whether no list is null
   */
  ListLeaf(
      List<String> path,
      PrimitiveTypeName type,
      boolean hasNoNulls,
      ParquetMetadata footer,
      FSDataInputStream in,
      Configuration hadoop)
      throws IOException {
    values = new PageNumbers(type);
    List<ColumnDescriptor> leaves =
        footer.getFileMetaData().getSchema().getColumns().stream()
            .filter(leaf -> Collections.indexOfSubList(List.of(leaf.getPath()), path) == 0)
            .toList();
    UnsupportedPageException.unless(
        leaves.size() == 1
            && leaves.get(0).getMaxRepetitionLevel() == 1
            && leaves.get(0).getPrimitiveType().getPrimitiveTypeName() == type,
        "another type in the file");
    boolean mayHaveNullElements =
        leaves.get(0).getPrimitiveType().isRepetition(Type.Repetition.OPTIONAL);
    page =
        new ColumnPages(
            footer, leaves.get(0), hasNoNulls && !mayHaveNullElements, values, in, hadoop);
  }

  /** Writes the next lists to the first rows of a column. */
  void read(int rows, WritableColumnVector lists) throws IOException {
    for (int row = 0, first = 0; row < rows; row++) {
      int end = copyList(lists.arrayData(), first);
      lists.putArray(row, first, end - first);
      first = end;
    }
  }

  /** Copies the next list to a place in the target, and returns the place after it. */
  private int copyList(WritableColumnVector target, int first) throws IOException {
    UnsupportedPageException.unless(
        (page.count > 0 || turn()) && list < page.marked && page.marks[list++] == element,
        "too few lists");
    int place = first;
    do {
      int end = list < page.marked ? page.marks[list] : page.present;
      int length = end - element;
      target.reserve(Math.addExact(place, length));
      values.copy(element, length, target, place);
      place += length;
      element = end;
    } while (list == page.marked && turn());
    return place;
  }

  private boolean turn() throws IOException {
    element = 0;
    list = 0;
    return page.turn();
  }
}
