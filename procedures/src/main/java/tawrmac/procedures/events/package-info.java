/** Reads events from the store, a query or a GDS projection into an event log. */
package tawrmac.procedures.events;
