/**
 * The bridge to Graph Data Science. Only {@link tawrmac.procedures.gds.Gds} is safe to load without
 * it.
 */
package tawrmac.procedures.gds;
