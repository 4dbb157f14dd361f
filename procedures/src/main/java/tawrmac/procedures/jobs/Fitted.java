package tawrmac.procedures.jobs;

import java.util.Map;
import tawrmac.model.config.Config;

/**
 * What a training gave.
 *
 * @param config its effective configuration
 */
public record Fitted(Map<String, Object> info, Config config, long millis) {}
