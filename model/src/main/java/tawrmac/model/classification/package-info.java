/** Dynamic node classification on top of a trained link model, whose weights stay fixed. */
package tawrmac.model.classification;
