package dev.fulcrum.kernel;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.fulcrum.internal.Text;
import dev.fulcrum.internal.linalg.DenseMatrix;
import dev.fulcrum.internal.ridge.KernelFunction;
import dev.fulcrum.internal.ridge.KernelRidge;
import dev.fulcrum.internal.ridge.Landmarks;
import dev.fulcrum.internal.ridge.Nystrom;
import dev.fulcrum.internal.ridge.PointScaling;
import dev.fulcrum.internal.store.ModelFolder;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;

/** The saved form of a {@link KernelModel}, which docs/formats.md describes. */
final class KernelFile {
  private static final String KIND = "kernel";

  private KernelFile() {}

  static void write(KernelModel model, ModelFolder folder) throws IOException {
    KernelFunction kernel = model.nystrom.kernel();
    ObjectNode root =
        ModelFolder.describe(KIND, model.encoding)
            .put("kernel", Text.name(kernel.family()))
            .put("gamma", kernel.gamma())
            .put("order", kernel.order())
            .put("landmarks", model.nystrom.size());
    model.points.save(root);
    List<DenseMatrix> matrices =
        new ArrayList<>(List.of(model.nystrom.landmarks(), model.nystrom.r()));
    if (model.fit != null) {
      Arrays.stream(model.fit.dual())
          .forEach(
              root.put("offset", model.fit.offset())
                      .put("l2", model.fit.ridge())
                      .putArray("coefficients")
                  ::add);
      matrices.add(model.fit.choleskyFactor());
    }
    folder.write(root, matrices);
  }

  static KernelModel read(ModelFolder folder) {
    return folder.read(
        KIND,
        (root, encoding) -> {
          int size = root.required("landmarks").asInt();
          int width = encoding.design().width();
          boolean hasFit = root.has("coefficients");
          ModelFolder.require(size >= 1 && size <= Landmarks.MAX_COUNT);
          List<DenseMatrix> matrices =
              folder.matrices(
                  size, hasFit ? new int[] {width, size, size} : new int[] {width, size});
          KernelFunction kernel =
              new KernelFunction(
                  KernelFunction.KernelFamily.valueOf(
                      root.required("kernel").asText().toUpperCase(Locale.ROOT)),
                  root.required("gamma").asDouble(),
                  root.required("order").asDouble(),
                  null);
          return new KernelModel(
              encoding,
              PointScaling.load(root, width),
              new Nystrom(kernel, matrices.get(0), matrices.get(1)),
              hasFit
                  ? new KernelRidge(
                      root.required("offset").asDouble(),
                      root.required("l2").asDouble(),
                      matrices.get(2),
                      ModelFolder.numbers(root, "coefficients", size))
                  : null);
        });
  }
}
