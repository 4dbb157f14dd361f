/** What the plugin keeps for each server: settings, worker threads, jobs and limits. */
package tawrmac.procedures.runtime;
