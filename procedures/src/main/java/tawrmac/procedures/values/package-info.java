/** Times, features and node keys, between Cypher's values and the model's. */
package tawrmac.procedures.values;
