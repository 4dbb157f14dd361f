/** Accuracy and speed, measured through Cypher on real servers that run the packaged jar. */
package tawrmac.benchmarks;
