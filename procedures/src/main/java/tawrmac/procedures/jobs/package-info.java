/** The work behind the procedures. */
package tawrmac.procedures.jobs;
