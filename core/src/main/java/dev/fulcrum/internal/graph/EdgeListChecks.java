package dev.fulcrum.internal.graph;

import dev.fulcrum.Directions;
import dev.fulcrum.InvalidInputException;
import dev.fulcrum.internal.Text;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Checks that the graph which the columns gave makes sense.
 *
 * @param wanted the columns as the user named them
 * @param found the columns that were taken
 * @param isDirected whether the file declares that its arcs carry flow one way only
 */
record EdgeListChecks(
    EdgeColumns wanted, EdgeColumns found, List<String> columns, boolean isDirected) {

  /** Returns the warnings, or throws where a guess is almost surely wrong. */
  List<String> check(VertexScan scan, WeightRange range, @Nullable Directions directions) {
    long rows = scan.links + scan.selfLoops + scan.zeros;
    long zeros = scan.zeros - scan.tiny;
    String weight = String.valueOf(found.weight());
    if (scan.tiny > 0 && scan.greatest < WeightRange.SOLVABLE * WeightRange.USUAL.least()) {
      throw new InvalidInputException(
          "Cannot use the weights in \""
              + weight
              + "\": some are below the limit of 1e-100, and none is far above it. Rescale them.");
    }
    boolean areEndsGuessed =
        wanted.src() == null && wanted.dst() == null && !wanted.areNamedIn(columns);
    if (areEndsGuessed
        && scan.vertices.count() > 0
        && 3L * scan.vertices.count() <= columns.size()) {
      throw new InvalidInputException(
          Text.format(
              "Cannot take the input for an edge list: it has %,d columns, and its first two name only %,d vertices. If it is a matrix, save it square or as an edge list. Otherwise name the ends with --src and --dst.",
              columns.size(), scan.vertices.count()));
    }
    if (2 * zeros > rows && wanted.weight() == null && !EdgeColumns.isCalledWeight(weight)) {
      throw new InvalidInputException(
          Text.format(
              "Cannot take \"%s\" for the weight: it is 0 in %,d of %,d rows, which would be dropped. Name the weights with --weight, or pass --unweighted.",
              weight, zeros, rows));
    }
    if (scan.links == 0) {
      throw new InvalidInputException(
          "Cannot use the input: it has no edge between two different vertices. Check the path, and --src and --dst.");
    }
    if (isDirected && directions == null && !scan.isMirrored()) {
      throw new InvalidInputException(
          "Cannot use the input as it is: it declares directed capacities, and Fulcrum's graphs are undirected, so a flow could run against an arc. To allow that, pass --directions sum or --directions max.");
    }

    List<String> warnings = new ArrayList<>();
    if (2 * (zeros + scan.selfLoops) > rows) {
      warnings.add(
          Text.format(
              "Of %,d rows, %,d are self loops or weigh 0, and were dropped. Check --src, --dst and --weight.",
              rows, zeros + scan.selfLoops));
    }
    if (scan.tiny > 0) {
      warnings.add(
          Text.format(
              "The weights below %.0e, %,d of them, vanish beside the greatest, and were taken as 0.",
              range.least(), scan.tiny));
    }
    return warnings;
  }
}
