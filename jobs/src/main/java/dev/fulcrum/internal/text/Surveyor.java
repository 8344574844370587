package dev.fulcrum.internal.text;

import java.io.Serializable;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Supplier;

/**
 * Learns what a format needs to know from all records before it can read any.
 *
 * @param <S> the findings, a plain class
 */
public interface Surveyor<S> extends Serializable {

  S empty();

  /**
   * Takes in a record.
   *
   * @param file the record's file, as a position in the list of files
   * @throws BadRecord if it cannot be read
   */
  void add(S findings, RecordScanner record, int file, Supplier<LineInSplit> place);

  /** Combines the findings of earlier and later records. It may reuse the first. */
  S merge(S earlier, S later);

  /** Counts the items in a record, or throws {@link BadRecord}. */
  interface Counter extends Serializable {
    int count(RecordScanner record);
  }

  /** A surveyor that learns only that all records can be read, and how many items they hold. */
  static Surveyor<AtomicLong> counting(Counter counter) {
    return new Surveyor<>() {
      @Override
      public AtomicLong empty() {
        return new AtomicLong();
      }

      @Override
      public void add(
          AtomicLong items, RecordScanner record, int file, Supplier<LineInSplit> place) {
        items.addAndGet(counter.count(record));
      }

      @Override
      public AtomicLong merge(AtomicLong earlier, AtomicLong later) {
        return new AtomicLong(earlier.get() + later.get());
      }
    };
  }
}
