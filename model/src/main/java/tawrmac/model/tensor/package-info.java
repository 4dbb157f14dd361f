/** The only code that knows DJL and its quirks. Everything here runs in float32. */
package tawrmac.model.tensor;
