package dev.fulcrum.internal.table;

import dev.fulcrum.InvalidOptionException;
import dev.fulcrum.internal.design.Field;
import dev.fulcrum.internal.design.Levels;
import dev.fulcrum.internal.rows.InputRow;
import dev.fulcrum.internal.rows.RowBlock;
import dev.fulcrum.internal.rows.RowFormat;
import dev.fulcrum.internal.rows.Utf8;
import java.io.Serializable;
import org.apache.spark.sql.types.DataType;

/** Hashes one column's value in a whole row. A row that has no value gets a hash of its own. */
public record GroupKeys(int position, DataType type, RowFormat format) implements Serializable {
  static GroupKeys of(Field field, String option, RowFormat format) {
    if (!Levels.canHold(field.type())) {
      throw new InvalidOptionException(
          "Cannot use \""
              + field.name()
              + "\" for "
              + option
              + ". Name a column of text, numbers or dates.");
    }
    return new GroupKeys(field.column(), field.type(), format);
  }

  public long of(RowBlock block, int row) {
    return of(block.inputRow(row), block.id(row));
  }

  public long of(byte[] record, long id) {
    return of(format.decode(record), id);
  }

  private long of(InputRow row, long id) {
    Utf8 level = Levels.get(row, position, type);
    return level == null ? ~id : level.longHash();
  }
}
