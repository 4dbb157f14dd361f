/** What only the stored models of formats 2 and 3 need, so that they keep their answers. */
package tawrmac.model.format3;
