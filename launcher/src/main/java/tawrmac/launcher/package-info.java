/**
 * Starts real Neo4j servers with the packaged plugin: for install/server, install/demo, tests and
 * benchmarks.
 */
package tawrmac.launcher;
