/**
 * TAWRMAC over plain arrays. Data flows one way: events, samples, tensors, scores. Nothing here is
 * a public Java API; the Cypher procedures are the only interface.
 */
package tawrmac.model;
