package dev.fulcrum.internal.spark;

/**
 * Marks a relation of one of Fulcrum's own readers. It gives the same rows in the same partitions
 * whichever columns are read, and what its columns' metadata say about the rows is true.
 */
public interface NumberedRelation {}
