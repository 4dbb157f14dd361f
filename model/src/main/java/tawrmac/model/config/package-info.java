/** Configuration keys, each declared once with its type, default, range and description. */
package tawrmac.model.config;
