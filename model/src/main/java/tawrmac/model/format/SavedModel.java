package tawrmac.model.format;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import tawrmac.model.activity.ActivityModel;
import tawrmac.model.activity.ActivitySpec;
import tawrmac.model.anomaly.AnomalyModel;
import tawrmac.model.classification.Classifier;
import tawrmac.model.classification.ClassifierFeatures;
import tawrmac.model.classification.ClassifierHead;
import tawrmac.model.classification.ClassifierKeys;
import tawrmac.model.config.Config;
import tawrmac.model.config.ModelKeys;
import tawrmac.model.events.Directedness;
import tawrmac.model.events.Moment;
import tawrmac.model.events.Scales;
import tawrmac.model.events.Standardizer;
import tawrmac.model.events.TimeScale;
import tawrmac.model.features.GraphStatistics;
import tawrmac.model.format1.Format1;
import tawrmac.model.format3.Format3;
import tawrmac.model.inference.TrainedModel;
import tawrmac.model.network.Network;
import tawrmac.model.spec.ModelFormat;
import tawrmac.model.spec.ModelSpec;
import tawrmac.model.training.Split;

/**
 * All that is stored under a model name. Reading checks every size against the architecture, so
 * that no stored value can give native code a wrong shape.
 *
 * @param classifier present in a classification model, which carries its own copy of the link model
 * @param source the procedures' record of where the events come from
 * @param info what {@code modelInfo} shows
 */
public record SavedModel(
    TrainedModel link,
    Split.Boundaries split,
    @Nullable Classifier classifier,
    Map<String, Object> source,
    Map<String, Object> info) {

  /**
   * Most feature values on an event or a node. Text embeddings, the widest in use, have about
   * 3,000.
   */
  public static final int MAX_FEATURES = 8192;

  public byte[] toBytes() {
    Scales scales = link.scales();
    Map<String, Object> tree = new HashMap<>();
    Map<String, Object> config = link.config().toMap(ModelKeys.ALL);
    // The configuration of formats 1 and 2 has no such key, and a model may keep those formats.
    tree.put("refit", config.remove(ModelKeys.REFIT.name()));
    if (link.spec().format().version() <= Format3.VERSION) {
      config.remove(ModelKeys.PRETRAINED.name());
    }
    tree.put("config", config);
    tree.put("directedness", link.directedness().name());
    tree.put(
        "scales",
        Map.of(
            "unit",
            scales.time().unit(),
            "span",
            scales.time().span(),
            "eventCount",
            scales.time().events(),
            "contextEventCount",
            scales.time().contextEvents(),
            "maxDegree",
            scales.maxDegree(),
            "events",
            treeOf(scales.events()),
            "nodes",
            treeOf(scales.nodes()),
            "updates",
            treeOf(scales.updates()),
            "history",
            treeOf(scales.features())));
    if (link.spec().format().version() > Format3.VERSION) {
      tree.put("origin", treeOf(scales.time().origin()));
      tree.put("statistics", scales.statistics());
      tree.put("basketWeights", link.basketWeights());
    }
    if (link.spec().format().version() != Format1.VERSION) {
      SavedSpec.write(link.spec(), tree);
    }
    tree.put("weights", link.weights());
    tree.put("headMeans", link.headMeans());
    tree.put("stateMeans", link.stateMeans());
    ActivityModel activity = link.activity();
    if (activity != null) {
      tree.put(
          "activity", Map.of("inputs", treeOf(activity.features()), "weights", activity.weights()));
      if (link.spec().format().hasActivitySpec()) {
        tree.put("activitySpec", SavedActivitySpec.treeOf(activity.spec()));
      }
    }
    AnomalyModel anomalies = link.anomalies();
    if (anomalies != null) {
      tree.put("anomalies", SavedAnomalies.treeOf(anomalies));
    }
    tree.put(
        "split",
        Map.of(
            "start",
            treeOf(split.start()),
            "trainEnd",
            treeOf(split.trainEnd()),
            "validationEnd",
            treeOf(split.validationEnd()),
            "end",
            treeOf(split.end()),
            "fingerprint",
            split.fingerprint()));
    if (classifier != null) {
      tree.put(
          "classifier",
          Map.of(
              "config",
              classifier.config().toMap(ClassifierKeys.ALL),
              "classes",
              classifier.classes(),
              "inputs",
              treeOf(classifier.features()),
              "weights",
              classifier.weights()));
    }
    tree.put("source", source);
    tree.put("info", info);
    return Envelope.seal(Values.write(tree), link.spec().format().version());
  }

  public static SavedModel read(Envelope.Opened envelope) {
    Fields root = Fields.of(Values.read(envelope.body().duplicate()), "root");
    TrainedModel link = readLink(root, envelope.version());
    Fields split = root.fields("split");
    return new SavedModel(
        link,
        new Split.Boundaries(
            moment(split, "start"),
            moment(split, "trainEnd"),
            moment(split, "validationEnd"),
            moment(split, "end"),
            split.map().containsKey("fingerprint") ? split.get("fingerprint", Long.class) : 0),
        root.map().containsKey("classifier")
            ? readClassifier(root.fields("classifier"), link)
            : null,
        root.fields("source").map(),
        root.fields("info").map());
  }

  private static TrainedModel readLink(Fields root, int version) {
    boolean refit = root.map().containsKey("refit") && root.get("refit", Boolean.class);
    Config config =
        root.config("config", ModelKeys.ALL)
            .over(Config.parse(Map.of(ModelKeys.REFIT.name(), refit), ModelKeys.ALL));
    Fields saved = root.fields("scales");
    Scales scales =
        new Scales(
            new TimeScale(
                saved.duration("unit"),
                saved.duration("span"),
                saved.integer("eventCount", 1, Integer.MAX_VALUE),
                version == Format1.VERSION
                    ? 1
                    : saved.integer("contextEventCount", 1, Integer.MAX_VALUE),
                version > Format3.VERSION ? moment(root, "origin") : Moment.of(0L)),
            saved.integer("maxDegree", 1, Integer.MAX_VALUE),
            standardizer(saved, "events", -1),
            standardizer(saved, "nodes", -1),
            standardizer(saved, "updates", -1),
            standardizer(saved, "history", -1),
            version > Format3.VERSION
                ? root.floats("statistics", GraphStatistics.COUNT)
                : new float[0]);
    ModelSpec spec =
        version == Format1.VERSION
            ? Format1.spec(config)
            : SavedSpec.read(root, version, config, scales);
    if (spec.architecture().hasSpread() == spec.features().spread().isEmpty()
        || spec.features().nodes().isEmpty()) {
      throw Envelope.malformed("the inputs");
    }
    if (Math.max(scales.events().width(), scales.nodeWidth()) > 2 * MAX_FEATURES
        || scales.features().width() != spec.features().width(scales)) {
      throw Envelope.malformed("the feature widths");
    }
    Network network = new Network(spec, scales);
    return new TrainedModel(
        config,
        spec,
        root.option("directedness", Directedness.class),
        scales,
        root.floats("weights", network.parameters().size()),
        root.floats("headMeans", network.featureWidth()),
        root.floats("stateMeans", spec.architecture().stateWidth()),
        spec.hasActivityModel() ? readActivity(root, spec.format()) : null,
        readBasketWeights(root, spec, scales),
        spec.findsAnomalies() && root.map().containsKey("anomalies")
            ? SavedAnomalies.read(root.fields("anomalies"), scales)
            : null);
  }

  private static float[] readBasketWeights(Fields root, ModelSpec spec, Scales scales) {
    float[] weights =
        root.map().containsKey("basketWeights") ? root.floats("basketWeights", -1) : new float[0];
    if (weights.length > 0
        && (!spec.learnsBaskets()
            || weights.length != new Network(spec.forBaskets(), scales).parameters().size())) {
      throw Envelope.malformed("the field `basketWeights`");
    }
    return weights;
  }

  private static ActivityModel readActivity(Fields root, ModelFormat format) {
    ActivitySpec spec =
        format.hasActivitySpec()
            ? SavedActivitySpec.read(root.fields("activitySpec"))
            : ActivitySpec.PLAIN;
    Fields saved = root.fields("activity");
    return new ActivityModel(
        spec,
        standardizer(saved, "inputs", spec.width()),
        saved.floats("weights", ActivityModel.weightCount(spec)));
  }

  private static Classifier readClassifier(Fields saved, TrainedModel link) {
    Config config = saved.config("config", ClassifierKeys.ALL);
    List<Object> classes = saved.list("classes", Object.class);
    if (classes.size() < 2
        || classes.size() > Classifier.MAX_CLASSES
        || !classes.stream().allMatch(Classifier::isClass)) {
      throw Envelope.malformed("the classes");
    }
    int features = ClassifierFeatures.width(link);
    int weights = new ClassifierHead(config, features, classes.size()).parameters().size();
    return new Classifier(
        config, classes, standardizer(saved, "inputs", features), saved.floats("weights", weights));
  }

  private static Map<String, Object> treeOf(Standardizer standardizer) {
    return Map.of("means", standardizer.means(), "factors", standardizer.multipliers());
  }

  private static Standardizer standardizer(Fields parent, String name, int width) {
    float[] means = parent.fields(name).floats("means", width);
    return new Standardizer(means, parent.fields(name).floats("factors", means.length));
  }

  private static Map<String, Object> treeOf(Moment time) {
    return Map.of("whole", time.whole(), "nanos", time.nanos());
  }

  private static Moment moment(Fields parent, String name) {
    return new Moment(
        parent.fields(name).get("whole", Long.class),
        parent.fields(name).integer("nanos", 0, 999_999_999));
  }
}
