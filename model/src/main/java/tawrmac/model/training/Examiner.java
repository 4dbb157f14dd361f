package tawrmac.model.training;

import java.util.List;
import tawrmac.model.Draws;

/**
 * Makes questions. Each is a function of its event and its generator alone, so any thread may make
 * any of them.
 */
interface Examiner {
  /** A question at the time of each event. */
  List<Question> at(int[] events, Draws draws);

  /** Questions can be asked at the events before this one. */
  int end();
}
