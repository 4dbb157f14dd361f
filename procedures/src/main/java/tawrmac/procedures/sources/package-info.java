/** Where events come from: one interface, and a reader for each kind of place. */
package tawrmac.procedures.sources;
