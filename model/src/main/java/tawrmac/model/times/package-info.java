/** Reads times as people keep them. The plugin and the demo share this. */
package tawrmac.model.times;
