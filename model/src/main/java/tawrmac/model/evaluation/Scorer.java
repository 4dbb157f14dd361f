package tawrmac.model.evaluation;

import tawrmac.model.sampling.Pairs;

/** Anything that scores pairs; higher means more likely. */
@FunctionalInterface
public interface Scorer {
  double[] score(Pairs pairs);
}
