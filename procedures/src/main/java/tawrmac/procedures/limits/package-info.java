/** One call's transaction, and the memory, threads and progress that bound its work. */
package tawrmac.procedures.limits;
