/**
 * A short cut through Parquet columns of doubles, strings and vectors. Spark's decoder holds a
 * whole row group, allocates every page twice, and keeps two levels for each element of a vector,
 * which is most of the time that a pass takes. Here a page is read into a reused buffer, and copied
 * out once. Whatever is out of the ordinary is left to Spark, damage included.
 */
package dev.fulcrum.internal.spark.parquet;
