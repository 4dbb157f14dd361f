/**
 * The TAWRMAC network as equations over tensors. Layers hold no weights, only their places in a
 * flat vector, so one network serves any number of threads. A {@code stage} method adds its inputs
 * to an upload and returns the computation, which runs once all inputs are on their way.
 */
package tawrmac.model.network;
