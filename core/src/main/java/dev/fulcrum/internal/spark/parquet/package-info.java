/**
 * A short cut through Parquet columns of dense vectors. Spark's decoder keeps two levels for every
 * element and allocates every page twice, which is most of the time that a pass takes. Here a row
 * is one copy out of a reused buffer. Whatever is out of the ordinary is left to Spark, damage
 * included.
 */
package dev.fulcrum.internal.spark.parquet;
