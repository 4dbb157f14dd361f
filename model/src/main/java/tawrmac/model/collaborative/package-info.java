/**
 * The four ways to score all of one source's targets in one pass over its neighbourhood: the
 * spread, similar sources, transitions and factors. Each is a {@link
 * tawrmac.model.collaborative.TargetScores}.
 */
package tawrmac.model.collaborative;
