/** Writes results back to the graph: in batches, repeatably, and never over a model's inputs. */
package tawrmac.procedures.write;
