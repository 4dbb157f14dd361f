package tawrmac.launcher;

import java.time.ZoneOffset;
import java.time.ZonedDateTime;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Stream;

/**
 * Messages among people in teams, who write to old contacts, answer, and are introduced to others.
 */
public final class SampleGraph {
  private static final int TEAM_SIZE = 12;

  private SampleGraph() {}

  /** Each event has a DateTime {@code time}. */
  public static List<Event> generate(int people, int messages, long seed) {
    Random random = new Random(seed);
    List<List<Integer>> contacts =
        Stream.<List<Integer>>generate(ArrayList::new).limit(people).toList();
    List<int[]> sent = new ArrayList<>();
    List<Event> events = new ArrayList<>();
    ZonedDateTime time = ZonedDateTime.of(2025, 1, 6, 8, 0, 0, 0, ZoneOffset.UTC);
    for (int i = 0; i < messages; i++) {
      int source = (int) (people * Math.pow(random.nextDouble(), 1.5));
      int target = choose(source, contacts, random);
      if (i > 20 && random.nextDouble() < 0.3) {
        int[] earlier = sent.get(i - 1 - random.nextInt(20));
        source = earlier[1];
        target = earlier[0];
      }
      sent.add(new int[] {source, target});
      contacts.get(source).add(target);
      contacts.get(target).add(source);
      time = time.plusSeconds(1 + (long) (-600 * Math.log(1 - random.nextDouble())));
      events.add(new Event("person-" + source, "person-" + target, Map.of("time", time)));
    }
    return events;
  }

  private static int choose(int source, List<List<Integer>> contacts, Random random) {
    int people = contacts.size();
    double habit = random.nextDouble();
    int target = Math.min(people - 1, source / TEAM_SIZE * TEAM_SIZE + random.nextInt(TEAM_SIZE));
    if (habit < 0.75 && !contacts.get(source).isEmpty()) {
      target = recent(contacts.get(source), random);
      target = habit < 0.15 ? recent(contacts.get(target), random) : target;
    } else if (habit > 0.96) {
      target = random.nextInt(people);
    }
    return target == source ? (source + 1) % people : target;
  }

  private static int recent(List<Integer> contacts, Random random) {
    return contacts.get(contacts.size() - 1 - random.nextInt(Math.min(contacts.size(), 8)));
  }
}
