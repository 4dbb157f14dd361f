/**
 * Models as nodes of the graph, so that they survive restarts, travel with backups and obey access
 * control.
 */
package tawrmac.procedures.catalog;
