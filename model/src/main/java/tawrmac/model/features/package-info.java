/**
 * The features that describe a pair. Each has a name and one definition, and a model records the
 * names that it reads. Like every sample, they depend only on events before the cutoff.
 */
package tawrmac.model.features;
