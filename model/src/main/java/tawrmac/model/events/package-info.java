/**
 * The time-sorted event log and its per-node index. Immutable once built, so any thread may read.
 */
package tawrmac.model.events;
