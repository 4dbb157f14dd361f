package tawrmac.model.ranking;

import tawrmac.model.events.Cutoff;
import tawrmac.model.events.NodeSet;

/**
 * Asks for one ranked list.
 *
 * @param node whose list it is
 * @param eligible the nodes that the list may hold, as far as the filter allows
 */
public record Query(int node, Cutoff cutoff, NodeSet eligible, LinkFilter filter) {}
