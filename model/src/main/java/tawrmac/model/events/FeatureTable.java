package tawrmac.model.events;

import it.unimi.dsi.fastutil.floats.FloatArrayList;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.function.IntFunction;

/**
 * A row of feature values for each event, node or node update, at 4 bytes a value. NaN is an absent
 * value. Immutable; the rows lie in pages, which a changed table shares with its original.
 */
public final class FeatureTable {
  private static final int PAGE_BITS = 8;
  private static final int PAGE = 1 << PAGE_BITS;

  private final int width;

  /** Every page is full but the last. There are none if the width is 0. */
  private final float[][] pages;

  private FeatureTable(int width, float[][] pages) {
    this.width = width;
    this.pages = pages;
  }

  static FeatureTable empty(int width) {
    return new FeatureTable(width, new float[0][]);
  }

  public int width() {
    return width;
  }

  /** A row in which every value is absent. */
  public float[] absentRow() {
    float[] row = new float[width];
    Arrays.fill(row, Float.NaN);
    return row;
  }

  public float get(int row, int column) {
    return pages[row >>> PAGE_BITS][row % PAGE * width + column];
  }

  public void copy(int row, float[] out, int at) {
    if (width > 0) {
      System.arraycopy(pages[row >>> PAGE_BITS], row % PAGE * width, out, at, width);
    }
  }

  /** Compares a row with values in an array, as {@link Arrays#compare} does. */
  int compare(int row, float[] values, int at) {
    int from = row % PAGE * width;
    return width == 0
        ? 0
        : Arrays.compare(pages[row >>> PAGE_BITS], from, from + width, values, at, at + width);
  }

  /** How many of the first {@code most} rows equal another table's before one differs. */
  int sharedWith(FeatureTable other, int most) {
    for (int row = 0; width > 0 && row < most; row += PAGE) {
      float[] ours = pages[row >>> PAGE_BITS];
      float[] theirs = other.pages[row >>> PAGE_BITS];
      int mismatch = Arrays.mismatch(ours, theirs);
      if (mismatch >= 0) {
        return Math.min(most, row + mismatch / width);
      }
    }
    return most;
  }

  /** A table in which some rows have other values. */
  FeatureTable with(int[] rows, IntFunction<float[]> valuesOf) {
    float[][] changed = pages.clone();
    BitSet copied = new BitSet();
    for (int row : rows) {
      int page = row >>> PAGE_BITS;
      changed[page] = copied.get(page) ? changed[page] : pages[page].clone();
      copied.set(page);
      System.arraycopy(valuesOf.apply(row), 0, changed[page], row % PAGE * width, width);
    }
    return new FeatureTable(width, changed);
  }

  /** Begins a table with this one's first rows. */
  Builder keeping(int rows) {
    return new Builder(this, rows);
  }

  /** Adds rows to a new table. */
  static final class Builder {
    private final int width;
    private final List<float[]> pages;
    private final FloatArrayList tail = new FloatArrayList();

    private Builder(FeatureTable old, int rows) {
      width = old.width;
      int sealed = width == 0 ? 0 : rows >>> PAGE_BITS;
      pages = new ArrayList<>(Arrays.asList(old.pages).subList(0, sealed));
      if (width > 0 && rows % PAGE > 0) {
        tail.addElements(0, old.pages[sealed], 0, rows % PAGE * width);
      }
    }

    void add(FeatureTable table, int row) {
      if (width > 0) {
        add(table.pages[row >>> PAGE_BITS], row % PAGE * width);
      }
    }

    void add(float[] values, int at) {
      if (width > 0) {
        tail.addElements(tail.size(), values, at, width);
        if (tail.size() == PAGE * width) {
          pages.add(tail.toFloatArray());
          tail.clear();
        }
      }
    }

    FeatureTable build() {
      if (!tail.isEmpty()) {
        pages.add(tail.toFloatArray());
      }
      return new FeatureTable(width, pages.toArray(float[][]::new));
    }
  }
}
