/** How messages name an option for each kind of caller. */
package dev.fulcrum.internal.wording;
