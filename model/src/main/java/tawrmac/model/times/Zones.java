package tawrmac.model.times;

import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The names of time zones that have one meaning. */
final class Zones {
  private static final Map<String, ZoneOffset> ABBREVIATIONS =
      offsets(
          "z 0 ut 0 utc 0 gmt 0 wet 0 west 1 cet 1 cest 2 mez 1 mesz 2 eet 2 eest 3 msk 3 wat 1"
              + " sast 2 eat 3 pkt 5 wib 7 hkt 8 sgt 8 jst 9 kst 9 awst 8 acst 9.5 acdt 10.5 aest"
              + " 10 aedt 11 nzst 12 nzdt 13 brt -3 edt -4 est -5 cdt -5 mdt -6 mst -7 pdt -7 pst"
              + " -8 akdt -8 akst -9 hst -10");

  /** China uses this too, but the standard for mail settles it. */
  private static final Map<String, ZoneOffset> IN_MAIL = offsets("cst -6");

  private static final Map<String, String> REGIONS =
      ZoneId.getAvailableZoneIds().stream()
          .filter(id -> id.contains("/"))
          .collect(Collectors.toMap(id -> id.toLowerCase(Locale.ROOT), id -> id));

  private Zones() {}

  /** The zone with a name in lower case, or null. */
  static @Nullable ZoneId named(String name, boolean inMail) {
    String region = REGIONS.get(name);
    return region != null
        ? ZoneId.of(region)
        : inMail && IN_MAIL.containsKey(name) ? IN_MAIL.get(name) : ABBREVIATIONS.get(name);
  }

  private static Map<String, ZoneOffset> offsets(String table) {
    String[] cells = table.split(" ", -1);
    return IntStream.range(0, cells.length / 2)
        .boxed()
        .collect(
            Collectors.toMap(
                i -> cells[2 * i],
                i ->
                    ZoneOffset.ofTotalSeconds(
                        (int) (3600 * Double.parseDouble(cells[2 * i + 1])))));
  }
}
