/**
 * What the network reads, gathered from a graph into primitive arrays. No tensors. Every sample is
 * a function of the node, the seed and the events before the cutoff, never of the rest of the
 * batch.
 */
package tawrmac.model.sampling;
