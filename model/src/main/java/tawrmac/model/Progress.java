package tawrmac.model;

/** Where long work reports how far it is, and learns that it should stop. */
@FunctionalInterface
public interface Progress {
  Progress NONE = (task, fraction) -> {};

  /** Called at least once a batch. Throws to stop the work. */
  void report(String task, double fraction);
}
