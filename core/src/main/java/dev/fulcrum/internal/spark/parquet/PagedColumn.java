package dev.fulcrum.internal.spark.parquet;

import java.io.IOException;
import java.util.Arrays;
import java.util.stream.Stream;
import org.apache.parquet.hadoop.metadata.ColumnChunkMetaData;
import org.apache.parquet.hadoop.metadata.ParquetMetadata;
import org.apache.spark.sql.vectorized.ColumnVector;
import org.jspecify.annotations.Nullable;

/** A column of some row groups of one file, which is read from its pages. */
interface PagedColumn {
  /** The next rows, which are valid until more are read. */
  ColumnVector read(int rows) throws IOException;

  /** As {@link PagedBatch#dictionaryOf}, for the rows that were last read. */
  default @Nullable Object dictionary() {
    return null;
  }

  /** One leaf's chunk of each row group. */
  static Stream<ColumnChunkMetaData> chunks(ParquetMetadata footer, String... leaf) {
    return footer.getBlocks().stream()
        .map(
            group ->
                group.getColumns().stream()
                    .filter(chunk -> Arrays.equals(chunk.getPath().toArray(), leaf))
                    .findFirst()
                    .orElseThrow());
  }
}
