/**
 * Metrics, baselines, and the evaluation protocol of Poursafaei et al. (2022) that the paper uses.
 */
package tawrmac.model.evaluation;
