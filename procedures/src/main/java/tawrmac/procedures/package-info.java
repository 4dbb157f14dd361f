/** The Cypher procedures, a class for each namespace. They are the project's only interface. */
package tawrmac.procedures;
