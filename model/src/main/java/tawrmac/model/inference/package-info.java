/** Answers from a trained model: scores, top-k forecasts, embeddings and explanations. */
package tawrmac.model.inference;
