/**
 * The plugin, in layers that each use only those below: plugin, cypher, jobs; serving, catalog and
 * write; sources; changes; values and limits.
 */
package tawrmac.procedures;
