/**
 * The jobs. Each class declares its options, calls the library, and describes what came back as
 * tables, a report and a page. It neither prints nor writes.
 */
package dev.fulcrum.internal.job;
