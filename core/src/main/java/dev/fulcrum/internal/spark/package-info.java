/**
 * The boundary to Spark's internals: the only part of the core module that uses Catalyst. It turns
 * a DataFrame into a {@link dev.fulcrum.internal.spark.Snapshot}, whose rows are the same in every
 * pass, and numbers them. Where Spark lacks an internal that it needs, it reads public rows.
 */
package dev.fulcrum.internal.spark;
