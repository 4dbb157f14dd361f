/**
 * Which entities a transaction has changed. Only ids: the data is read later, with a caller's
 * rights.
 */
package tawrmac.procedures.changes;
