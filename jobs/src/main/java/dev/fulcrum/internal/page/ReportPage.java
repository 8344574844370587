package dev.fulcrum.internal.page;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * The content of {@code report.html}. It has no script and no link, and everything put into it is
 * text.
 */
public final class ReportPage {
  public static final String FILE = "report.html";
  private static final int LISTED = 20;

  private static final String HEAD =
      """
      <!DOCTYPE html>
      <html lang="en">
      <meta charset="utf-8">
      <meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; img-src data:">
      <meta name="viewport" content="width=device-width, initial-scale=1">
      <style>
      body { font: 16px/1.5 system-ui, sans-serif; color: #222; background: #fff; max-width: 46rem; margin: 2rem auto; padding: 0 1rem; overflow-wrap: anywhere }
      h1 { font-size: 1.6rem; margin-bottom: 0 }
      h1 + p { color: #666; margin-top: 0 }
      h2 { font-size: 1.1rem; margin: 2rem 0 0.5rem }
      p { margin: 0.5rem 0 }
      pre, .wide { overflow-x: auto; font-size: 0.85rem; margin: 0 }
      svg { display: block; width: 100%; margin: 1.5rem 0 }
      img { width: min(100%, 512px); image-rendering: pixelated }
      table { border-collapse: collapse; width: 100% }
      th, td { text-align: left; padding: 0.15rem 0.8rem 0.15rem 0; border-bottom: 1px solid #eee; min-width: 4rem }
      summary { cursor: pointer; margin-top: 2rem; font-weight: bold }
      .warning, .failure { padding: 0.5rem 0.8rem; border-left: 4px solid #e69f00; background: #fff8e6 }
      .failure { border-color: #c00; background: #fdeeee }
      </style>
      """;

  private final List<String> trust = new ArrayList<>();
  private final StringBuilder figures = new StringBuilder();

  /** Says how far the result can be trusted. */
  public void trust(String sentences) {
    trust.add(sentences);
  }

  public void add(Chart chart) {
    figures.append(chart.svg());
  }

  public void addBars(String title, List<String> names, double[] values) {
    figures.append(Chart.namedBars(title, names, values));
  }

  public void addPicture(String title, byte[] png) {
    figures
        .append(element("h2", title))
        .append("<img alt='")
        .append(Markup.escape(title))
        .append("' src='data:image/png;base64,")
        .append(Base64.getEncoder().encodeToString(png))
        .append("'>\n");
  }

  public void addTable(String title, List<String> header, List<List<String>> rows) {
    figures.append(element("h2", title)).append(table(header, rows));
  }

  /** The whole page, around a job's summary and its report. */
  public String html(List<String> summary, JsonNode report) {
    String title = "Fulcrum " + report.get("job").asText();
    StringBuilder html =
        new StringBuilder(HEAD).append(element("title", title)).append(element("h1", title));
    html.append(element("p", report.at("/input/path").asText(report.at("/input/table").asText())));
    if (report.has("failure")) {
      html.append(notice("failure", report.get("failure").asText()));
    }
    report.path("warnings").forEach(warning -> html.append(notice("warning", warning.asText())));
    html.append(element("h2", "What was done"));
    summary.forEach(line -> html.append(element(line.startsWith(" ") ? "pre" : "p", line)));
    html.append(trust.isEmpty() ? "" : element("h2", "How far to trust it"));
    trust.forEach(sentences -> html.append(element("p", sentences)));
    List<List<String>> fields = new ArrayList<>();
    flatten("", report, fields);
    return html.append(figures)
        .append("<details>")
        .append(element("summary", "Everything in report.json"))
        .append(table(List.of("field", "value"), fields))
        .append("</details>\n</html>\n")
        .toString();
  }

  private static void flatten(String path, JsonNode node, List<List<String>> fields) {
    if (node.isObject()) {
      node.fieldNames()
          .forEachRemaining(
              name -> flatten(path.isEmpty() ? name : path + "." + name, node.get(name), fields));
    } else if (node.isArray()) {
      fields.add(
          List.of(
              path,
              IntStream.range(0, Math.min(LISTED, node.size()))
                  .mapToObj(k -> node.get(k).asText())
                  .collect(Collectors.joining(", ", "", node.size() > LISTED ? ", …" : ""))));
    } else {
      fields.add(List.of(path, node.asText()));
    }
  }

  private static String table(List<String> header, List<List<String>> rows) {
    return rows.stream()
        .map(row -> cells("td", row))
        .collect(
            Collectors.joining(
                "", "<div class='wide'><table>" + cells("th", header), "</table></div>\n"));
  }

  private static String cells(String tag, List<String> texts) {
    return texts.stream()
        .map(text -> element(tag, text))
        .collect(Collectors.joining("", "<tr>", "</tr>"));
  }

  private static String notice(String kind, String text) {
    return "<p class='" + kind + "'>" + Markup.escape(text) + "</p>\n";
  }

  private static String element(String tag, String text) {
    return "<" + tag + ">" + Markup.escape(text) + "</" + tag + ">\n";
  }
}
