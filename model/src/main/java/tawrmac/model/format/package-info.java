/** The saved model: an envelope around a tree of plain values. No Java serialisation. */
package tawrmac.model.format;
