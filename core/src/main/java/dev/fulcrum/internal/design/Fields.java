package dev.fulcrum.internal.design;

import dev.fulcrum.InvalidInputException;
import dev.fulcrum.InvalidOptionException;
import dev.fulcrum.internal.Text;
import dev.fulcrum.internal.rows.InputRow;
import dev.fulcrum.internal.wording.Flag;
import dev.fulcrum.internal.wording.Message;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Collection;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.function.IntUnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;

/** The input's fields, and their look-up by the names that users type. */
public final class Fields {

  /** Says which elements of a vector are to be fields. */
  public interface ElementChoice {
    ElementChoice ALL = (column, element, name) -> true;

    boolean takes(int column, int element, String name);
  }

  private static final Comparator<Field> IN_ORDER =
      Comparator.comparingInt(Field::column).thenComparingInt(Field::element);

  private final StructType schema;
  private final List<StructField> openEnded;
  private final int[] namedElements;
  private final int[] vectorSizes;
  private final List<Field> all = new ArrayList<>();
  private final Map<String, List<Field>> byName = new LinkedHashMap<>();

  /** The names of elements that were not chosen, so that no other's name depends on the choice. */
  private final Set<String> reserved = new HashSet<>();

  private final int lastVector;

  /**
   * The place after the element that was last found. A million elements are mostly asked for in
   * order, and this guess spares them the cache misses of a look-up.
   */
  private int expected;

  /** Lists the fields in some columns, given the size of the vectors in any that holds them. */
  public Fields(
      StructType schema, List<Integer> columns, IntUnaryOperator vectorSize, ElementChoice choice) {
    this.schema = schema;
    openEnded = Arrays.stream(schema.fields()).filter(VectorElements::isOpenEnded).toList();
    vectorSizes = new int[schema.length()];
    namedElements = new int[schema.length()];
    lastVector =
        columns.stream()
            .filter(column -> VectorElements.areIn(schema.fields()[column].dataType()))
            .reduce(-1, Math::max);
    for (int column : columns) {
      StructField field = schema.fields()[column];
      if (VectorElements.areIn(field.dataType())) {
        addVector(column, field, vectorSize.applyAsInt(column), choice);
      } else {
        add(new Field(field.name(), column, -1, field.dataType(), ColumnValues.of(field)));
      }
    }
  }

  private void addVector(int column, StructField field, int size, ElementChoice choice) {
    vectorSizes[column] = size;
    int first = all.size();
    IntFunction<String> names = VectorElements.namer(schema, column, size);
    List<String> passedOver = new ArrayList<>();
    String ownPrefix = field.name() + "[";
    ColumnValues values = ColumnValues.of(field);
    for (int element = 0; element < size; element++) {
      String given = names.apply(element);
      // Two vectors may have been assembled from the same columns.
      String name =
          byName.containsKey(given) || reserved.contains(given) ? ownPrefix + element + "]" : given;
      if (choice.takes(column, element, name)) {
        add(new Field(name, column, element, field.dataType(), values));
      } else if (column < lastVector && !name.startsWith(ownPrefix)) {
        passedOver.add(name);
      }
      if (all.size() - first > VectorElements.MAX_USED) {
        throw new InvalidInputException(
            Text.format(
                "Cannot use column \"%s\": its vectors use over %s, and the limit is %,d. Hash or select the features first.",
                field.name(),
                Text.count(VectorElements.MAX_USED, "element"),
                VectorElements.MAX_USED));
      }
    }
    reserved.addAll(passedOver);
    namedElements[column] = all.size() - first;
    byName.put(field.name(), List.copyOf(all.subList(first, all.size())));
  }

  /** The elements that were not chosen. */
  public long unnamedElements() {
    return IntStream.range(0, vectorSizes.length)
        .mapToLong(column -> vectorSizes[column] - namedElements[column])
        .sum();
  }

  private void add(Field field) {
    if (byName.putIfAbsent(field.name(), List.of(field)) != null) {
      throw new InvalidInputException(
          "Cannot tell apart two columns called \"" + field.name() + "\". Rename one of them.");
    }
    all.add(field);
  }

  /**
   * From here on, reads the columns of a design as these types.
   *
   * @param head some rows, so that a column of another type is refused at once
   */
  public void readAs(Design design, ValueTypes types, List<InputRow> head) {
    types.listed().forEach(this::requireVectorSize);
    Set<String> levels = design.levelInputs();
    for (String name : design.inputs()) {
      List<Field> found = isImplied(name) ? List.of() : find(name);
      if (found.size() == 1 && !found.get(0).isElement()) {
        Field own = found.get(0);
        ColumnValues values = new ColumnValues(schema.fields()[own.column()], types.get(name));
        boolean isReadable = levels.contains(name) ? values.hasLevels() : values.hasNumbers();
        if (!isReadable && !head.stream().allMatch(row -> values.isEmpty(row, own.column()))) {
          throw values.mismatch();
        }
        byName.put(
            own.name(), List.of(new Field(own.name(), own.column(), -1, own.type(), values)));
      } else if (found.size() == 1 && levels.contains(name)) {
        throw found.get(0).values().mismatch();
      }
    }
  }

  /** Elements that are known by their positions alone mean nothing in a vector of another size. */
  private void requireVectorSize(String name, ValueType type) {
    int size = find(name).stream().findFirst().map(field -> vectorSizes[field.column()]).orElse(0);
    if (type.kind() == ValueType.ValueKind.VECTOR && size > 0 && size != type.size()) {
      throw new InvalidInputException(
          Text.format(
              "Cannot use column \"%s\": its vectors have %,d elements, and the model was fitted to %,d. Assemble or hash the features as for the fit.",
              name, size, type.size()));
    }
  }

  /** The types that a model must keep for some fields: all but those of plain numbers. */
  ValueTypes typesOf(List<String> names, Function<Field, ValueType> typeOfColumn) {
    Map<String, ValueType> types = new LinkedHashMap<>();
    for (String name : names) {
      Field field = ofModel(name);
      String column = schema.fields()[field.column()].name();
      if (!field.isElement()) {
        types.put(name, typeOfColumn.apply(field));
      } else if (name.startsWith(column + "[")) {
        types.put(column, ValueType.vector(vectorSizes[field.column()]));
      }
    }
    types.values().removeIf(ValueType.NUMBER::equals);
    return ValueTypes.of(types);
  }

  /** The order that a category's owner gave its levels; empty if there is none. */
  List<String> givenOrder(Field field) {
    return ColumnHints.order(schema.fields()[field.column()]);
  }

  /** The levels of a category, in the order that a design gives them. */
  public List<String> inOrder(String name, Collection<String> levels) {
    Field field = ofModel(name);
    return field.values().type().sorted(levels, givenOrder(field));
  }

  List<Field> all() {
    return all;
  }

  /** The names of all fields, in a set of their own. */
  public Set<String> names() {
    return all.stream().map(Field::name).collect(Collectors.toCollection(HashSet::new));
  }

  boolean isCarried(Field field) {
    return ColumnHints.isCarried(schema.fields()[field.column()]);
  }

  boolean isComputed(Field field) {
    return ColumnHints.isComputed(schema.fields()[field.column()]);
  }

  /** How a column that holds no vectors is read. */
  public ColumnValues values(int column) {
    return ofModel(schema.fields()[column].name()).values();
  }

  public int vectorSize(int column) {
    return vectorSizes[column];
  }

  /** What a name stands for: one field, or all elements of a vector. Empty if nothing. */
  public List<Field> find(String name) {
    int guess = expected;
    if (guess < all.size() && all.get(guess).isElement() && all.get(guess).name().equals(name)) {
      expected = guess + 1;
      return List.of(all.get(guess));
    }
    List<Field> exact = byName.get(name);
    if (exact == null) {
      return Text.looseMatch(name, byName.keySet()).map(byName::get).orElse(List.of());
    }
    if (exact.size() == 1 && exact.get(0).isElement()) {
      expected = Math.max(0, 1 + Collections.binarySearch(all, exact.get(0), IN_ORDER));
    }
    return exact;
  }

  /** The names, with a vector's own in place of its elements if all of them are there. */
  public List<String> abbreviate(List<String> names) {
    List<Field> named = names.stream().flatMap(name -> find(name).stream()).toList();
    BitSet[] elements = Stream.generate(BitSet::new).limit(schema.length()).toArray(BitSet[]::new);
    named.stream()
        .filter(Field::isElement)
        .forEach(field -> elements[field.column()].set(field.element()));
    int[] counts = Arrays.stream(elements).mapToInt(BitSet::cardinality).toArray();
    return named.stream()
        .map(
            field ->
                counts[field.column()] == namedElements[field.column()]
                    ? schema.fields()[field.column()].name()
                    : field.name())
        .distinct()
        .toList();
  }

  /** Whether a field, or a vector, has just this name. */
  boolean has(String name) {
    return byName.containsKey(name);
  }

  /** The fields that an option names. */
  public List<Field> require(Flag option, List<String> names) {
    List<Field> fields = new ArrayList<>();
    for (String name : names) {
      List<Field> found = find(name);
      if (found.isEmpty()) {
        throw new InvalidOptionException(
            Message.of(
                "Cannot find the column \"%s\" that %s names. %s", name, option, suggestion(name)));
      }
      fields.addAll(found);
    }
    return fields;
  }

  /** The field that a design names. Only a saved model can ask for one that the input lacks. */
  Field ofModel(String name) {
    List<Field> found = find(name);
    if (found.size() != 1) {
      throw new InvalidInputException(
          "Cannot find the column \"" + name + "\" that the model needs. " + suggestion(name));
    }
    return found.get(0);
  }

  String suggestion(String name) {
    return Text.suggestColumn(name, byName.keySet());
  }

  /**
   * Whether a name is an index that a sparse file, such as LIBSVM, never uses, and so is implicitly
   * zero.
   */
  boolean isImplied(String name) {
    return !openEnded.isEmpty()
        && !has(name)
        && openEnded.stream().anyMatch(column -> VectorElements.isNumbered(column, name));
  }
}
