/**
 * How strange an event is, given the events before it. Each {@link
 * tawrmac.model.anomaly.AnomalyPart} of that has a few features, which a logistic regression
 * weighs. Nothing here uses tensors.
 */
package tawrmac.model.anomaly;
