package dev.fulcrum.internal.design;

import dev.fulcrum.internal.spark.ColumnKinds;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.IntFunction;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.apache.spark.ml.attribute.AttributeGroup;
import org.apache.spark.ml.linalg.SQLDataTypes;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.Metadata;
import org.apache.spark.sql.types.MetadataBuilder;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;

/** The names of the elements of a vector or array column. */
public final class VectorElements {
  private static final String PREFIX = "fulcrum.prefix";
  private static final String FIRST = "fulcrum.first";
  private static final String OPEN = "fulcrum.open";
  private static final String WHOLE = "fulcrum.whole";

  /** Longer vectors are refused before they are read. */
  public static final int MAX_SIZE = ColumnKinds.MAX_VECTOR_SIZE;

  /** The most elements that may be other than zero in some row. */
  public static final int MAX_USED = 1 << 21;

  private VectorElements() {}

  /** Whether a column of this type has elements: it is a vector, or an array of numbers. */
  public static boolean areIn(DataType type) {
    return ColumnKinds.isVector(type);
  }

  /** A vector column whose elements are called c0, c1, … like the columns of a headerless file. */
  public static StructField positional(String name) {
    return new StructField(
        name,
        SQLDataTypes.VectorType(),
        true,
        new MetadataBuilder().putString(PREFIX, "c").build());
  }

  /** Marks a vector column, of which no element is to be left out for being zero in every row. */
  public static Metadata whole(Metadata metadata) {
    return new MetadataBuilder().withMetadata(metadata).putBoolean(WHOLE, true).build();
  }

  public static boolean mustBeWhole(StructField column) {
    return column.metadata().contains(WHOLE);
  }

  /**
   * A vector column whose elements are numbered from {@code first} after a prefix, and in which any
   * element with another number is zero, as in a LIBSVM file.
   */
  public static StructField openEnded(String name, String prefix, int first) {
    Metadata metadata =
        new MetadataBuilder()
            .putString(PREFIX, prefix)
            .putLong(FIRST, first)
            .putBoolean(OPEN, true)
            .build();
    return new StructField(name, SQLDataTypes.VectorType(), true, metadata);
  }

  /** Fulcrum's own names if the column has them, else spark.ml's attributes, else COL[i]. */
  public static List<String> names(StructType schema, int position, int size) {
    return IntStream.range(0, size).mapToObj(namer(schema, position, size)).toList();
  }

  /** Gives those names, to be asked for in rising order. */
  static IntFunction<String> namer(StructType schema, int position, int size) {
    StructField column = schema.fields()[position];
    IntFunction<@Nullable String> given = givenNames(column, size);
    // A VectorAssembler names its elements after columns that are usually still there.
    Set<String> taken = new HashSet<>(List.of(schema.fieldNames()));
    boolean mayRepeat = !column.metadata().contains(PREFIX);
    return i -> {
      String name = given.apply(i);
      return name != null && (mayRepeat ? taken.add(name) : !taken.contains(name))
          ? name
          : column.name() + "[" + i + "]";
    };
  }

  private static IntFunction<@Nullable String> givenNames(StructField column, int size) {
    Metadata metadata = column.metadata();
    if (metadata.contains(PREFIX)) {
      String prefix = metadata.getString(PREFIX);
      long first = metadata.contains(FIRST) ? metadata.getLong(FIRST) : 0;
      return i -> prefix + (first + i);
    }
    if (column.dataType().equals(SQLDataTypes.VectorType())) {
      AttributeGroup group = AttributeGroup.fromStructField(column);
      if (group.attributes().isDefined() && group.size() == size) {
        return i -> group.getAttr(i).name().isDefined() ? group.getAttr(i).name().get() : null;
      }
    }
    return i -> null;
  }

  /** Whether any element that a column does not have is zero. */
  static boolean isOpenEnded(StructField column) {
    return column.metadata().contains(OPEN);
  }

  /** Whether a name is a number after the prefix of an open-ended column. */
  static boolean isNumbered(StructField column, String name) {
    return name.matches(Pattern.quote(column.metadata().getString(PREFIX)) + "\\d+");
  }
}
