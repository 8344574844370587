/** A DataFrame as the blocks of a design matrix, and DataFrames of results. */
package dev.fulcrum.internal.table;
