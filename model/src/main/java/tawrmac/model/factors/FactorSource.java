package tawrmac.model.factors;

import tawrmac.model.events.Cutoff;
import tawrmac.model.events.TemporalGraph;

/** Where features get the factors for a cutoff from. */
@FunctionalInterface
public interface FactorSource {
  Factors at(TemporalGraph graph, Cutoff cutoff);
}
