/** From an input's columns to the rows of a design matrix: levels, scaling and polynomials. */
package dev.fulcrum.internal.design;
