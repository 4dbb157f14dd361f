/** The extension and its settings. It builds everything once. */
package tawrmac.procedures.plugin;
