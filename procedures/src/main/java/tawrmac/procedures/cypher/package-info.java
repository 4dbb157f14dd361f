/** A class for each namespace: it declares keys, calls one job and shapes rows. */
package tawrmac.procedures.cypher;
