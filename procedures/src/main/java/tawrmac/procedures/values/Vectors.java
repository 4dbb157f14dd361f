package tawrmac.procedures.values;

import java.lang.reflect.Method;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;
import tawrmac.model.UserError;

/** Reads the VECTOR values of Neo4j 2025 and later, by reflection, as 5.26 has no such class. */
final class Vectors {
  private static final @Nullable Class<?> VECTOR = find();

  private Vectors() {}

  private static @Nullable Class<?> find() {
    try {
      return Class.forName("org.neo4j.graphdb.Vector");
    } catch (ClassNotFoundException olderRelease) {
      return null;
    }
  }

  /** The value's coordinates, or null if it is no vector. */
  static @Nullable List<Object> coordinates(Object value) {
    if (VECTOR == null || !VECTOR.isInstance(value)) {
      return null;
    }
    try {
      Method coordinate = value.getClass().getMethod("doubleValue", int.class);
      Object[] coordinates = new Object[(Integer) VECTOR.getMethod("dimensions").invoke(value)];
      for (int i = 0; i < coordinates.length; i++) {
        coordinates[i] = coordinate.invoke(value, i);
      }
      return Arrays.asList(coordinates);
    } catch (ReflectiveOperationException e) {
      throw new UserError(
          "This Neo4j's VECTOR values cannot be read. Convert them with toFloatList().", e);
    }
  }
}
