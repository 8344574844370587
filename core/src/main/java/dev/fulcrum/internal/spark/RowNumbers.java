package dev.fulcrum.internal.spark;

import static java.util.Objects.requireNonNull;

import dev.fulcrum.InvalidInputException;
import dev.fulcrum.internal.rows.InputRow;
import dev.fulcrum.internal.spark.RowCounts.IdRun;
import java.io.Serializable;
import java.util.Comparator;
import java.util.HashMap;
import java.util.Iterator;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.LongStream;
import org.apache.spark.api.java.JavaRDD;
import org.jspecify.annotations.Nullable;

/**
 * Gives each row its {@code source_row}: the value of an id column, or else its position. It also
 * checks in every pass that each partition has the rows that were counted.
 */
public final class RowNumbers implements Serializable {
  private static final long serialVersionUID = 1;

  private final int idColumn;

  /** For each partition, the first position and the length of each of its runs, in turn. */
  private final @Nullable Map<Integer, long[]> runs;

  private RowNumbers(int idColumn, @Nullable Map<Integer, long[]> runs) {
    this.idColumn = idColumn;
    this.runs = runs;
  }

  /** For rows that a reader has numbered, and vouches for. */
  public static RowNumbers given(int idColumn) {
    return new RowNumbers(idColumn, null);
  }

  /**
   * For rows that have been counted.
   *
   * @param idColumn -1 to number them by position, with files in name order
   */
  public static RowNumbers counted(RowCounts counts, int idColumn) {
    Map<IdRun, Long> firsts = new HashMap<>();
    long next = 0;
    Comparator<IdRun> inFileOrder =
        Comparator.<IdRun, String>comparing(run -> run.file)
            .thenComparingLong(run -> run.offset)
            .thenComparingInt(run -> run.partition);
    for (IdRun run : counts.runs.stream().sorted(inFileOrder).toList()) {
      firsts.put(run, next);
      next += run.rows;
    }
    Map<Integer, long[]> runs = new HashMap<>();
    counts.runs.stream()
        .collect(Collectors.groupingBy(run -> run.partition))
        .forEach(
            (partition, own) ->
                runs.put(
                    partition,
                    own.stream()
                        .flatMapToLong(
                            run -> LongStream.of(requireNonNull(firsts.get(run)), run.rows))
                        .toArray()));
    return new RowNumbers(idColumn, runs);
  }

  /** Reads one partition's numbered rows. */
  public interface PartitionReader<T> extends Serializable {
    Iterator<T> read(Cursor rows);
  }

  /** Reads each partition of a scan, which must have any id column. */
  public <T> JavaRDD<T> read(Scan scan, PartitionReader<T> reader) {
    int idOrdinal = idColumn < 0 ? -1 : scan.ordinal(idColumn);
    Map<Integer, long[]> counted = runs;
    return scan.rows()
        .mapPartitionsWithIndex(
            (partition, rows) ->
                reader.read(
                    new Cursor(
                        rows,
                        idOrdinal,
                        counted == null ? null : counted.getOrDefault(partition, new long[0]))),
            false);
  }

  static long id(InputRow row, int ordinal) {
    if (row.isNull(ordinal)) {
      throw new InvalidInputException(
          "Cannot number the rows: the id column holds a null. Fill it in, or name no id column.");
    }
    return row.integer(ordinal);
  }

  /** The rows of one partition, and the number of the one that was last given. */
  public static final class Cursor implements Iterator<InputRow> {
    private final Iterator<InputRow> rows;
    private final int idOrdinal;
    private final long @Nullable [] runs;
    private int nextRun;
    private long leftInRun;
    private long position;
    private long number;

    private Cursor(Iterator<InputRow> rows, int idOrdinal, long @Nullable [] runs) {
      this.rows = rows;
      this.idOrdinal = idOrdinal;
      this.runs = runs;
    }

    @Override
    public boolean hasNext() {
      boolean hasNext = rows.hasNext();
      if (runs != null && hasNext != (leftInRun > 0 || nextRun < runs.length)) {
        throw new InvalidInputException(
            "Cannot number the rows: the input has "
                + (hasNext ? "more" : "fewer")
                + " of them than it had a moment ago. Run on a copy that does not change.");
      }
      return hasNext;
    }

    @Override
    public InputRow next() {
      InputRow row = rows.next();
      if (runs != null && leftInRun == 0) {
        position = runs[nextRun++];
        leftInRun = runs[nextRun++];
      }
      leftInRun--;
      number = idOrdinal < 0 ? position++ : id(row, idOrdinal);
      return row;
    }

    public long number() {
      return number;
    }
  }
}
