package dev.fulcrum.internal.table;

import dev.fulcrum.InvalidInputException;
import dev.fulcrum.InvalidOptionException;
import dev.fulcrum.internal.Text;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;

/** The input's fields, and their look-up by the names that users type. */
final class Fields {

  private final StructType schema;
  private final int[] vectorSizes;
  private final List<Field> all = new ArrayList<>();
  private final Map<String, List<Field>> byName = new LinkedHashMap<>();

  /** Lists the fields of a source, whose first rows show how long its vectors are. */
  Fields(Source source) {
    schema = source.schema();
    vectorSizes = new int[schema.length()];
    for (int column : source.dataColumns()) {
      StructField field = schema.fields()[column];
      if (Elements.areIn(field.dataType())) {
        addVector(column, field, source.vectorSize(column));
      } else {
        add(new Field(field.name(), column, -1, field.dataType()));
      }
    }
  }

  private void addVector(int column, StructField field, int size) {
    if (size > Elements.MAX_SIZE) {
      throw new InvalidInputException(
          Text.format(
              "Cannot use column \"%s\": its vectors have %,d elements, and the limit is %,d. Hash or select the features first.",
              field.name(), size, Elements.MAX_SIZE));
    }
    vectorSizes[column] = size;
    List<String> names = Elements.names(schema, column, size);
    for (int element = 0; element < size; element++) {
      // Two vectors may have been assembled from the same columns.
      String name =
          byName.containsKey(names.get(element))
              ? field.name() + "[" + element + "]"
              : names.get(element);
      add(new Field(name, column, element, field.dataType()));
    }
    byName.put(field.name(), List.copyOf(all.subList(all.size() - size, all.size())));
  }

  private void add(Field field) {
    if (byName.putIfAbsent(field.name(), List.of(field)) != null) {
      throw new InvalidInputException(
          "Cannot tell apart two columns called \"" + field.name() + "\". Rename one of them.");
    }
    all.add(field);
  }

  List<Field> all() {
    return all;
  }

  boolean isCarried(Field field) {
    return Hints.isCarried(schema.fields()[field.column()]);
  }

  int vectorSize(int column) {
    return vectorSizes[column];
  }

  /** What a name stands for: one field, or all elements of a vector. Empty if nothing. */
  List<Field> find(String name) {
    List<Field> exact = byName.get(name);
    return exact != null
        ? exact
        : Text.looseMatch(name, byName.keySet()).map(byName::get).orElse(List.of());
  }

  /** The fields that an option names. */
  List<Field> require(String option, List<String> names) {
    List<Field> fields = new ArrayList<>();
    for (String name : names) {
      List<Field> found = find(name);
      if (found.isEmpty()) {
        throw new InvalidOptionException(
            "Cannot find the column \""
                + name
                + "\" that "
                + option
                + " names. "
                + suggestion(name));
      }
      fields.addAll(found);
    }
    return fields;
  }

  String suggestion(String name) {
    return Text.suggestColumn(name, byName.keySet());
  }

  /** Whether a name is that of an element that a narrow file leaves out as zero. */
  boolean isImplied(String name) {
    return !byName.containsKey(name)
        && Arrays.stream(schema.fields()).anyMatch(column -> Elements.isImplied(column, name));
  }
}
