/** Reading files, running any job as a request, and saving, loading and merging results. */
package dev.fulcrum.io;
