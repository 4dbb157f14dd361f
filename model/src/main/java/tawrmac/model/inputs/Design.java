package tawrmac.model.inputs;

import tawrmac.model.config.Architecture;

/**
 * What a model is, apart from what it has learned.
 *
 * @param format the version of the saved format that holds such a model
 */
public record Design(int format, Architecture architecture, Inputs inputs) {}
