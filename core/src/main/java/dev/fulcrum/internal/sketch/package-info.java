/** Sketches of tables, and the scores that they are drawn by. */
package dev.fulcrum.internal.sketch;
