package dev.fulcrum.internal.sampling;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.fulcrum.AccuracyException;
import dev.fulcrum.Certificate;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.Test;

class PoolSearchTest {
  private record Sized(int size, Certificate certificate) implements PoolSearch.Certified {}

  /** Of 100,000 items, of which m have the distortion 1/√m. */
  private record Items(int size, List<Integer> drawn)
      implements PoolSearch.Pool<Items>, PoolSearch.Samples<Sized> {
    @Override
    public boolean isComplete() {
      return size == 100_000;
    }

    @Override
    public Items enlarged(double items) {
      drawn.add((int) Math.min(100_000, items));
      return new Items(drawn.get(drawn.size() - 1), drawn);
    }

    @Override
    public Sized ofSize(int count) {
      assertThat(count).isLessThanOrEqualTo(size);
      return new Sized(count, new Certificate(1, 1 + 1 / Math.sqrt(count), Certificate.Kind.EXACT));
    }

    @Override
    public Optional<Sized> within(double epsilon) {
      return Optional.ofNullable(
          new SizeSearch(epsilon, 0.01).run(1, size, 1, this::ofSize, Sized::certificate));
    }
  }

  private final List<Integer> drawn = new ArrayList<>();

  private int search(SampleTarget goal) {
    return PoolSearch.run(new Items(100, drawn), items -> items, goal).size();
  }

  @Test
  void drawsNoFurtherPoolIfTheFirstWillDo() {
    assertThat(search(SampleTarget.ofEpsilon(0.21))).isEqualTo(23);
    assertThat(search(SampleTarget.ofRows(99))).isEqualTo(99);
    assertThat(drawn).isEmpty();
  }

  @Test
  void enlargesThePoolUntilEpsilonIsMet() {
    assertThat(search(SampleTarget.ofEpsilon(0.04))).isBetween(625, 632);
    assertThat(drawn).containsExactly(300, 900);
  }

  @Test
  void givesAllItemsIfTheyAreTooFewAndRefusesAnEpsilonThatTheyMiss() {
    assertThat(search(SampleTarget.ofRows(1_000_000))).isEqualTo(100_000);
    assertThat(drawn).hasSize(1);
    assertThatThrownBy(() -> search(SampleTarget.ofEpsilon(1e-4)))
        .isInstanceOf(AccuracyException.class);
  }
}
