package tawrmac.model.format;

import static java.util.Objects.requireNonNull;

import java.io.ByteArrayOutputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.time.DateTimeException;
import java.time.Duration;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.ZonedDateTime;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeSet;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import tawrmac.model.config.CalendarDuration;
import tawrmac.model.config.Key;

/**
 * Writes and reads trees of plain values, each a tag byte and its content, big-endian. The reader
 * checks every length against the bytes left, so no input makes it allocate more than it is given.
 */
public final class Values {
  private static final int MAX_DEPTH = 32;

  /** The tags are part of the saved format. */
  private enum Tag {
    NULL(0),
    BOOLEAN(1),
    INTEGER(2),
    FLOAT(3),
    STRING(4),
    LIST(5),
    MAP(6),
    FLOATS(7),
    DATE(8),
    LOCAL_DATE_TIME(9),
    DATE_TIME(10),
    DURATION(11),
    CALENDAR_DURATION(12);

    final int tag;

    Tag(int tag) {
      this.tag = tag;
    }
  }

  private Values() {}

  /** Whether a model can hold the value. */
  public static boolean isStorable(Object value) {
    try {
      // Wrapped as deeply as a model wraps it.
      write(List.of(List.of(List.of(value))));
      return true;
    } catch (IllegalArgumentException e) {
      return false;
    }
  }

  static byte[] write(Object tree) {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try (DataOutputStream out = new DataOutputStream(bytes)) {
      write(tree, out, 0);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return bytes.toByteArray();
  }

  private static void write(@Nullable Object value, DataOutputStream out, int depth)
      throws IOException {
    if (depth > MAX_DEPTH) {
      throw new IllegalArgumentException("Nested too deeply");
    } else if (value == null) {
      out.write(Tag.NULL.tag);
    } else if (value instanceof Boolean flag) {
      out.write(Tag.BOOLEAN.tag);
      out.writeBoolean(flag);
    } else if (value instanceof Double || value instanceof Float) {
      out.write(Tag.FLOAT.tag);
      out.writeDouble(((Number) value).doubleValue());
    } else if (value instanceof Number number) {
      out.write(Tag.INTEGER.tag);
      out.writeLong(number.longValue());
    } else if (value instanceof float[] floats) {
      out.write(Tag.FLOATS.tag);
      out.writeInt(floats.length);
      for (float item : floats) {
        out.writeFloat(item);
      }
    } else if (value instanceof Map<?, ?> map) {
      out.write(Tag.MAP.tag);
      out.writeInt(map.size());
      for (Object key : new TreeSet<>(map.keySet())) {
        writeText(key, out);
        write(map.get(key), out, depth + 1);
      }
    } else if (value instanceof CalendarDuration duration) {
      out.write(Tag.CALENDAR_DURATION.tag);
      out.writeLong(duration.months());
      writeText(duration.rest(), out);
    } else if (Key.items(value) != null) {
      List<?> items = requireNonNull(Key.items(value));
      out.write(Tag.LIST.tag);
      out.writeInt(items.size());
      for (Object item : items) {
        write(item, out, depth + 1);
      }
    } else {
      out.write(textKind(value).tag);
      writeText(value, out);
    }
  }

  private static Tag textKind(Object value) {
    if (value instanceof String) {
      return Tag.STRING;
    } else if (value instanceof LocalDate) {
      return Tag.DATE;
    } else if (value instanceof LocalDateTime) {
      return Tag.LOCAL_DATE_TIME;
    } else if (value instanceof ZonedDateTime) {
      return Tag.DATE_TIME;
    } else if (value instanceof Duration) {
      return Tag.DURATION;
    }
    throw new IllegalArgumentException("Cannot store a " + value.getClass());
  }

  private static void writeText(Object value, DataOutputStream out) throws IOException {
    byte[] text = value.toString().getBytes(StandardCharsets.UTF_8);
    out.writeInt(text.length);
    out.write(text);
  }

  static @Nullable Object read(ByteBuffer in) {
    try {
      Object tree = read(in, 0);
      if (in.hasRemaining()) {
        throw Envelope.malformed("bytes after the end");
      }
      return tree;
    } catch (BufferUnderflowException | DateTimeException e) {
      throw Envelope.malformed("an unreadable value");
    }
  }

  private static @Nullable Object read(ByteBuffer in, int depth) {
    int tag = in.get();
    Tag kind =
        Stream.of(Tag.values())
            .filter(candidate -> candidate.tag == tag && depth <= MAX_DEPTH)
            .findFirst()
            .orElseThrow(() -> Envelope.malformed("tag " + tag + " at depth " + depth));
    return switch (kind) {
      case NULL -> null;
      case BOOLEAN -> in.get() != 0;
      case INTEGER -> in.getLong();
      case FLOAT -> in.getDouble();
      case STRING -> readText(in);
      case DATE -> LocalDate.parse(readText(in));
      case LOCAL_DATE_TIME -> LocalDateTime.parse(readText(in));
      case DATE_TIME -> ZonedDateTime.parse(readText(in));
      case DURATION -> Duration.parse(readText(in));
      case CALENDAR_DURATION -> new CalendarDuration(in.getLong(), Duration.parse(readText(in)));
      case FLOATS -> {
        float[] floats = new float[length(in, Float.BYTES)];
        in.asFloatBuffer().get(floats);
        in.position(in.position() + Float.BYTES * floats.length);
        yield floats;
      }
      case LIST -> {
        List<@Nullable Object> list = new ArrayList<>();
        for (int left = length(in, 1); left > 0; left--) {
          list.add(read(in, depth + 1));
        }
        yield list;
      }
      case MAP -> {
        Map<String, @Nullable Object> map = new LinkedHashMap<>();
        for (int left = length(in, 1); left > 0; left--) {
          map.put(readText(in), read(in, depth + 1));
        }
        yield map;
      }
    };
  }

  private static String readText(ByteBuffer in) {
    byte[] text = new byte[length(in, 1)];
    in.get(text);
    return new String(text, StandardCharsets.UTF_8);
  }

  private static int length(ByteBuffer in, int bytesEach) {
    int length = in.getInt();
    if (length < 0 || length > in.remaining() / bytesEach) {
      throw Envelope.malformed("a length of " + length);
    }
    return length;
  }
}
