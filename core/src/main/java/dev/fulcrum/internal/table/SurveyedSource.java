package dev.fulcrum.internal.table;

import dev.fulcrum.Missing;
import dev.fulcrum.internal.design.Design;
import dev.fulcrum.internal.design.DesignEncoding;
import dev.fulcrum.internal.design.Fields;
import dev.fulcrum.internal.design.RowEncoder;
import dev.fulcrum.internal.design.Scaling;
import dev.fulcrum.internal.rows.Passes;
import dev.fulcrum.internal.rows.RowBlock;
import dev.fulcrum.internal.rows.RowFormat;
import dev.fulcrum.internal.spark.RowNumbers;
import dev.fulcrum.internal.spark.Scan;
import java.util.Collection;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.apache.spark.api.java.JavaRDD;

/** A surveyed source with numbered rows, which can be read under any {@link DesignEncoding}. */
final class SurveyedSource {
  private final TableSource source;
  private final Fields fields;
  private final RowNumbers numbers;
  private final Passes passes;

  SurveyedSource(TableSource source, Fields fields, TableSurvey survey, Passes passes) {
    this.source = source;
    this.fields = fields;
    this.numbers = survey.numbers();
    this.passes = passes;
  }

  TableSource source() {
    return source;
  }

  Fields fields() {
    return fields;
  }

  /** A scan of the columns that a design reads, and some more. */
  Scan scan(Design design, Collection<Integer> more) {
    Set<Integer> columns = new HashSet<>(RowEncoder.columnsRead(design, fields));
    columns.addAll(more);
    return source.scan(columns);
  }

  RowEncoder reader(DesignEncoding encoding, Scan scan) {
    return new RowEncoder(encoding, fields, scan);
  }

  Scaling chooseScaling(Design design, boolean ownUnits) {
    return Scaling.choose(
        design,
        reader(DesignEncoding.revealing(design, Missing.MEAN), source.whole()),
        source.head(),
        ownUnits);
  }

  JavaRDD<RowBlock> blocks(
      DesignEncoding encoding, Scaling scaling, Scan scan, boolean withRecords) {
    RowEncoder reader = reader(encoding, scan);
    RowFormat records = withRecords ? scan.format() : null;
    return numbers.read(scan, rows -> new BlockIterator(rows, reader, scaling, records));
  }

  /** One pass over the columns that the design reads. */
  ColumnTotals tally(String description, Design design, Missing missing) {
    Scan scan = scan(design, List.of());
    RowEncoder reader = reader(DesignEncoding.revealing(design, missing), scan);
    int width = design.width();
    JavaRDD<ColumnTotals> parts =
        numbers.read(scan, rows -> List.of(ColumnTotals.read(rows, reader, width)).iterator());
    passes.countPass();
    return passes.fold(description, parts, new ColumnTotals.Sum(width));
  }
}
