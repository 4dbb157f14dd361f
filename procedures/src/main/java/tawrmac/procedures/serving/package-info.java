/**
 * Keeps models with their event logs and node memory between calls. The database is the only truth:
 * whenever an entry cannot prove that it is current, it reads again.
 */
package tawrmac.procedures.serving;
