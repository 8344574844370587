/**
 * Sampling of any kind of item: keyed random numbers, the refinement loop, and the search for a
 * certified sample.
 */
package dev.fulcrum.internal.sampling;
