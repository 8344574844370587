/** Models and binary signals on disk. */
package dev.fulcrum.internal.store;
