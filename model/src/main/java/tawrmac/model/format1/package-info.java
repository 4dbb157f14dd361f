/**
 * What only models of format version 1 need. It is frozen: those models must keep their answers.
 * Nothing here is part of a newly trained model.
 */
package tawrmac.model.format1;
