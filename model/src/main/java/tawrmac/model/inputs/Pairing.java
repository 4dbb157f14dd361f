package tawrmac.model.inputs;

/** The two ends of a question. */
public record Pairing(End source, End target) {}
