package dev.fulcrum.internal.design;

import dev.fulcrum.InvalidRowException;
import dev.fulcrum.internal.Text;
import dev.fulcrum.internal.rows.InputRow;
import dev.fulcrum.internal.rows.InputVector;
import dev.fulcrum.internal.rows.Utf8;
import dev.fulcrum.internal.wording.Flag;
import dev.fulcrum.internal.wording.Message;
import java.io.Serializable;
import java.time.format.DateTimeParseException;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/** Reads one column of an input row into its targets, the columns of the matrix that it fills. */
abstract sealed class ColumnReader implements Serializable {
  private static final long serialVersionUID = 1;

  final int ordinal;
  final CellWriter cells;

  private ColumnReader(int ordinal, CellWriter cells) {
    this.ordinal = ordinal;
    this.cells = cells;
  }

  /** Returns false to drop the row. */
  abstract boolean read(InputRow row, long id, EntrySink sink);

  static final class NumberReader extends ColumnReader {
    final int target;

    NumberReader(int ordinal, CellWriter cells, int target) {
      super(ordinal, cells);
      this.target = target;
    }

    @Override
    boolean read(InputRow row, long id, EntrySink sink) {
      return cells.accept(target, row.number(ordinal), id, sink);
    }
  }

  /** Reads any field as a number, such as a time, a duration, or text that spells one. */
  static final class FieldReader extends ColumnReader {
    private final Field field;
    private final String name;
    final ColumnValues values;
    final int target;

    FieldReader(int ordinal, CellWriter cells, Field field, int target) {
      super(ordinal, cells);
      this.field = field;
      this.name = field.name();
      this.values = field.values();
      this.target = target;
    }

    @Override
    boolean read(InputRow row, long id, EntrySink sink) {
      return cells.accept(target, number(row, id), id, sink);
    }

    double number(InputRow row, long id) {
      try {
        return field.number(row, ordinal);
      } catch (DateTimeParseException e) {
        throw new InvalidRowException(
            id,
            Message.of(
                "column \"%s\" holds %s, which is %s. Write it as one%s.",
                name,
                Text.quote(row.text(ordinal).toString()),
                values.type().equals(ValueType.DURATION)
                    ? "not a duration such as PT1H30M"
                    : "not a date such as 2024-01-31",
                cells.isFitted ? "" : Message.of("{, or pass %s}", Flag.CATEGORICAL.with(name))));
      }
    }
  }

  static final class LevelReader extends ColumnReader {
    private final String name;
    private final ColumnValues values;
    final int target;
    private final Map<Utf8, Integer> positions = new HashMap<>();
    private final int unlisted;

    LevelReader(int ordinal, CellWriter cells, Field field, int target, List<String> levels) {
      super(ordinal, cells);
      this.name = field.name();
      this.values = field.values();
      this.target = target;
      levels.forEach(level -> positions.put(Utf8.of(level), positions.size()));
      unlisted = positions.getOrDefault(Utf8.of(Design.OTHER_LEVELS), ColumnBuffers.NO_LEVEL);
    }

    int position(InputRow row) {
      Utf8 level = values.level(row, ordinal);
      return level == null ? ColumnBuffers.NO_LEVEL : positions.getOrDefault(level, unlisted);
    }

    @Override
    boolean read(InputRow row, long id, EntrySink sink) {
      int position = position(row);
      if (position == ColumnBuffers.NO_LEVEL) {
        return cells.replace(target, positions.size() - 1, problem(row), id, sink);
      }
      if (position > 0) {
        sink.put(target + position - 1, 1);
      }
      return true;
    }

    /** What is wrong with a row that has no position. */
    String problem(InputRow row) {
      Utf8 level = values.level(row, ordinal);
      return "column \""
          + name
          + "\" "
          + (level == null
              ? "has no value"
              : "holds " + Text.quote(level.toString()) + ", a level that the fit never saw");
    }
  }

  static final class VectorReader extends ColumnReader {
    private final String firstName;

    /** For each element, its column of the matrix. */
    final int[] targets;

    /** Whether the elements go, in order, to neighbouring columns of the matrix. */
    private boolean isRun;

    /** The targets of the last row's entries. */
    private int[] rowTargets = {};

    VectorReader(int ordinal, CellWriter cells, Field field, int size) {
      super(ordinal, cells);
      this.firstName = field.name();
      this.targets = new int[size];
      Arrays.fill(targets, CellWriter.UNUSED);
    }

    void findRun() {
      isRun =
          targets[0] >= 0
              && IntStream.range(0, targets.length).allMatch(k -> targets[k] == targets[0] + k);
    }

    @Override
    boolean read(InputRow row, long id, EntrySink sink) {
      if (row.isNull(ordinal)) {
        return Arrays.stream(targets)
            .allMatch(target -> cells.accept(target, Double.NaN, id, sink));
      }
      InputVector entries = row.vector(ordinal);
      if (entries.size() != targets.length) {
        throw new InvalidRowException(
            id,
            Message.of(
                "the vector that holds \"%s\" has %,d elements, and the first row's has %,d. Give them all one size{, or pass the column to %s}.",
                firstName, entries.size(), targets.length, Flag.EXCLUDE));
      }
      if (isRun && sink.putAll(targets[0], entries)) {
        return true;
      }
      int stored = entries.stored();
      if (stored > rowTargets.length) {
        rowTargets = new int[2 * stored];
      }
      // In a loop of their own, the waits for these scattered look-ups overlap.
      for (int k = 0; k < stored; k++) {
        rowTargets[k] = targets[entries.index(k)];
      }
      for (int k = 0; k < stored; k++) {
        if (!cells.accept(rowTargets[k], entries.value(k), id, sink)) {
          return false;
        }
      }
      return true;
    }
  }

  /** Reads the several columns of an {@link Interaction}. Its own ordinal is that of the first. */
  static final class ProductReader extends ColumnReader {
    /** The place of a level that has no column. */
    private static final int UNCODED = -1;

    private final ColumnReader[] parts;

    /** For each category, how far each of its levels is from the first column. */
    private final int[][] steps;

    private final int target;
    private final int width;
    private final List<String> names;

    /** Takes a reader for each multiplicand, whose own target is not used. */
    ProductReader(List<ColumnReader> parts, CellWriter cells, Interaction interaction, int target) {
      super(parts.get(0).ordinal, cells);
      this.parts = parts.toArray(ColumnReader[]::new);
      this.target = target;
      width = interaction.width();
      names = interaction.multiplicands().stream().map(Interaction.Multiplicand::column).toList();
      steps = new int[parts.size()][];
      for (int k = 0, stride = 1;
          k < steps.length;
          stride *= interaction.multiplicands().get(k++).width()) {
        Interaction.Multiplicand own = interaction.multiplicands().get(k);
        Map<String, Integer> coded = new HashMap<>();
        for (String level : own.coded()) {
          coded.put(level, coded.size() * stride);
        }
        steps[k] =
            own.levels().stream().mapToInt(level -> coded.getOrDefault(level, UNCODED)).toArray();
      }
    }

    @Override
    boolean read(InputRow row, long id, EntrySink sink) {
      double product = 1;
      int column = target;
      for (int k = 0; k < parts.length; k++) {
        if (parts[k] instanceof LevelReader category) {
          int position = category.position(row);
          if (position == ColumnBuffers.NO_LEVEL) {
            return cells.replaceEach(target, width, category.problem(row), id, sink);
          }
          product = steps[k][position] == UNCODED ? 0 : product;
          column += Math.max(0, steps[k][position]);
        } else {
          double number = ((FieldReader) parts[k]).number(row, id);
          if (!Double.isFinite(number)) {
            return cells.replaceEach(
                target,
                width,
                "column \""
                    + names.get(k)
                    + "\" "
                    + (Double.isNaN(number) ? "has no value" : "is infinite"),
                id,
                sink);
          }
          product *= number;
        }
      }
      return product == 0 || cells.accept(column, product, id, sink);
    }
  }
}
