package dev.fulcrum.internal.spark;

import java.lang.reflect.Method;
import java.util.Arrays;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.catalyst.plans.logical.LogicalPlan;
import org.apache.spark.sql.catalyst.plans.logical.UnaryNode;
import org.apache.spark.sql.catalyst.trees.TreePattern;
import org.apache.spark.sql.execution.datasources.HadoopFsRelation;
import org.apache.spark.sql.execution.datasources.LogicalRelation;
import org.apache.spark.sql.execution.datasources.v2.DataSourceV2ScanRelation;
import org.apache.spark.sql.execution.datasources.v2.FileScan;
import org.slf4j.LoggerFactory;

/** What an optimized logical plan says about running it again. */
final class LogicalPlans {
  private static final Set<String> ROW_WISE = Set.of("Project", "Filter");

  /** Further operators whose rows and partitions do not depend on timing. */
  private static final Set<String> REPEATABLE =
      Set.of(
          "Union",
          "LocalRelation",
          "Range",
          "LogicalRDD",
          "ExternalRDD",
          "SerializeFromObject",
          "HiveTableRelation");

  private LogicalPlans() {}

  /** Whether no operator can give other rows when the same tasks run again. */
  static boolean isRepeatable(LogicalPlan plan) {
    return consistsOf(
        plan,
        node ->
            REPEATABLE.contains(node.nodeName())
                || isFileScan(node)
                || isConnectorFileScan(node)
                || isCache(node)
                || isNumbered(node));
  }

  /** Whether the plan only filters and projects one source of this kind, without subqueries. */
  static boolean isRowWise(LogicalPlan plan, Predicate<LogicalPlan> source) {
    return consistsOf(plan, source) && !plan.containsPattern(TreePattern.PLAN_EXPRESSION());
  }

  /** Whether the plan only filters and projects scans that between them are one table of files. */
  static boolean unitesPartsOfTable(LogicalPlan plan) {
    return isRowWise(
        plan,
        node ->
            node.nodeName().equals("Union")
                || (node instanceof LogicalRelation scan
                    && scan.relation() instanceof HadoopFsRelation files
                    && files.options().get(Snapshot.PART_OF_TABLE).contains("true")));
  }

  static boolean hasFilter(LogicalPlan plan) {
    return plan.find(node -> node.nodeName().equals("Filter")).isDefined();
  }

  static boolean isFileScan(LogicalPlan node) {
    return node instanceof LogicalRelation scan && scan.relation() instanceof HadoopFsRelation;
  }

  /** A scan of files through the connector API, which lists them once and says which it is in. */
  static boolean isConnectorFileScan(LogicalPlan node) {
    return node instanceof DataSourceV2ScanRelation relation
        && (relation.scan() instanceof FileScan
            || relation.scan().getClass().getName().startsWith("org.apache.iceberg."));
  }

  static boolean isCache(LogicalPlan node) {
    return node.nodeName().equals("InMemoryRelation");
  }

  static boolean isNumbered(LogicalPlan node) {
    return node instanceof LogicalRelation scan && scan.relation() instanceof NumberedRelation;
  }

  /**
   * A DataFrame of another's optimized plan, in which the current time has become a constant and a
   * Delta table has become one version's files.
   */
  static Optional<Dataset<Row>> frozen(Dataset<Row> data) {
    return dataFrame(data, data.sparkSession(), data.queryExecution().optimizedPlan());
  }

  /**
   * A DataFrame of another's optimized plan, under other settings. Its scans of files heed them
   * too.
   */
  static Optional<Dataset<Row>> frozen(Dataset<Row> data, Map<String, String> settings) {
    SparkSession session = Sessions.with(data.sparkSession(), settings);
    return dataFrame(data, session, inSession(data.queryExecution().optimizedPlan(), session));
  }

  private static LogicalPlan inSession(LogicalPlan plan, SparkSession session) {
    // Relations that differ only in their sessions are equal, so mapChildren would keep the old
    // one.
    if (ROW_WISE.contains(plan.nodeName()) && plan instanceof UnaryNode parent) {
      LogicalPlan child = parent.child();
      return plan.makeCopy(
          Arrays.stream(arguments(plan))
              .map(own -> child.equals(own) ? inSession(child, session) : own)
              .toArray());
    }
    if (!(plan instanceof LogicalRelation scan
        && scan.relation() instanceof HadoopFsRelation files)) {
      return plan.mapChildren(child -> inSession(child, session));
    }
    // The constructor's parameters differ between versions, but the relation is always the first.
    Object[] arguments = arguments(scan);
    arguments[0] =
        new HadoopFsRelation(
            files.location(),
            files.partitionSchema(),
            files.dataSchema(),
            files.bucketSpec(),
            files.fileFormat(),
            files.options(),
            session);
    return scan.makeCopy(arguments);
  }

  private static Object[] arguments(LogicalPlan plan) {
    return IntStream.range(0, plan.productArity()).mapToObj(plan::productElement).toArray();
  }

  private static Optional<Dataset<Row>> dataFrame(
      Dataset<Row> data, SparkSession session, LogicalPlan plan) {
    // Spark 4 has moved this factory, and changed the type of its first parameter.
    for (Method factory : data.getClass().getMethods()) {
      if (factory.getName().equals("ofRows") && factory.getParameterCount() == 2) {
        try {
          @SuppressWarnings("unchecked")
          Dataset<Row> made = (Dataset<Row>) factory.invoke(null, session, plan);
          return Optional.of(made);
        } catch (ReflectiveOperationException | IllegalArgumentException e) {
          LoggerFactory.getLogger(LogicalPlans.class).info("Cannot plan the input again", e);
        }
      }
    }
    return Optional.empty();
  }

  private static boolean consistsOf(LogicalPlan plan, Predicate<LogicalPlan> others) {
    return plan.deterministic()
        && plan.find(node -> !ROW_WISE.contains(node.nodeName()) && !others.test(node)).isEmpty();
  }
}
