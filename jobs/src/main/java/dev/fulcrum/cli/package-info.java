/** The command line: options in, one job, a summary out. */
package dev.fulcrum.cli;
