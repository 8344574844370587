import dev.fulcrum.ml.LeverageScorer;
import dev.fulcrum.ml.NystromFeatures;
import dev.fulcrum.ml.SketchedRegression;
import java.io.IOException;
import org.apache.spark.ml.Pipeline;
import org.apache.spark.ml.PipelineModel;
import org.apache.spark.ml.PipelineStage;
import org.apache.spark.ml.feature.VectorAssembler;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;

/** For integration/fixtures: saves a pipeline of every stage, its model, and that model's output. */
final class SavePipeline {
  public static void main(String[] args) throws IOException {
    SparkSession spark = SparkSession.builder().getOrCreate();
    Dataset<Row> trips =
        spark.read().option("header", true).option("inferSchema", true).csv("trips.csv");
    PipelineStage[] stages = {
      new VectorAssembler().setInputCols(new String[] {"km", "minutes"}).setOutputCol("features"),
      new LeverageScorer(),
      new NystromFeatures().setLandmarks(6).setOutputCol("z"),
      new SketchedRegression().setFeaturesCol("z").setLabelCol("fare").setRegParam(0.001)
    };
    Pipeline pipeline = new Pipeline().setStages(stages);
    pipeline.save("pipeline");
    PipelineModel model = pipeline.fit(trips);
    model.save("pipeline-model");
    model.transform(trips).select("leverage", "prediction").write().csv("answers/pipeline");
    spark.stop();
  }
}
