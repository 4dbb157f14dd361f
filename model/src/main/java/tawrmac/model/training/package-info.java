/** Fits a model: the split, the examples, the optimiser loop and early stopping. */
package tawrmac.model.training;
