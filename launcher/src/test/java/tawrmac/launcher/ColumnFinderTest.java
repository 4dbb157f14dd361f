package tawrmac.launcher;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Reads exports of one shop, whose columns depend on each other as real ones do. */
class ColumnFinderTest {
  private static final int ORDERS = 150;
  private static final int ROWS = 2 * ORDERS;

  /**
   * An export with two rows for each order.
   *
   * @param contents what each column holds. With a suffix such as %10, it is filled in for only
   *     that share of the orders.
   */
  private static CsvTable export(String header, String contents, long seed) {
    Random random = new Random(seed);
    List<CsvTable.Row> rows = new ArrayList<>();
    rows.add(new CsvTable.Row(1, List.of(header.split(",", -1))));
    for (int order = 0; order < ORDERS; order++) {
      int customer = random.nextInt(40);
      int device = 2 * customer + random.nextInt(2);
      int till = random.nextInt(8);
      int clock = 100 * random.nextInt(24) + random.nextInt(60);
      for (int line = 0; line < 2; line++) {
        int item = random.nextInt(40);
        List<String> cells = new ArrayList<>();
        for (String content : contents.split(" ", -1)) {
          String[] parts = content.split("%", -1);
          Object cell =
              switch (parts[0]) {
                case "order" -> 1000 + order;
                case "customer" -> customer;
                case "person" -> "Person " + customer;
                case "email" -> "c" + customer + "@example.com";
                case "phone" -> "+1 555 010 " + (1000 + customer);
                case "town" -> "Town " + customer % 9;
                case "device" -> "d" + device;
                case "till" -> till;
                case "channel" -> "c" + till % 2;
                case "item" -> item;
                case "title" -> "Title " + item;
                case "renamed" -> "Title " + item + (order == ORDERS - 1 ? " (new)" : "");
                case "maker" -> "Maker " + item % 8;
                case "makerEmail" -> "m" + item % 8 + "@example.com";
                case "any" -> random.nextInt(30);
                case "anyEmail" -> "c" + random.nextInt(40) + "@example.com";
                case "price" -> item + ".99";
                case "time" -> Instant.ofEpochSecond(1_600_000_000L + 7200L * order);
                case "day" -> 1 + order / 3;
                case "hhmm" -> String.format(Locale.ROOT, "%04d", order == 0 ? 2400 : clock);
                default -> throw new IllegalArgumentException(content);
              };
          boolean filled = parts.length == 1 || order % 10 < Integer.parseInt(parts[1]) / 10;
          cells.add(filled ? cell.toString() : "");
        }
        rows.add(new CsvTable.Row(rows.size() + 1, cells));
      }
    }
    return new CsvTable(rows, List.of());
  }

  private static EventFile read(CsvTable table, String... columns) {
    return EventFile.of(
        table,
        new EventFile.Options(
            Arrays.asList(Arrays.copyOf(columns, 3)), null, null, null, List.of()));
  }

  private static EventFile read(String header, String contents, String... columns) {
    return read(export(header, contents, 0), columns);
  }

  /** The reading must not depend on the draw. */
  private static void assertReading(String header, String contents, String columns) {
    for (long seed = 0; seed < 5; seed++) {
      assertThat(String.join(",", read(export(header, contents, seed)).columns()))
          .as("%s with seed %d", header, seed)
          .isEqualTo(columns);
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          Name,Email,Created at,Lineitem name,Vendor  | order email time title maker | Email,Lineitem name,Created at
          Name,Email,Created at,Lineitem name,Vendor  | order email time title any   | Email,Lineitem name,Created at
          Name,Email,Created at,Line item name,Vendor | order email time title maker | Email,Line item name,Created at
          Ref,Email,Date,Title,Brand                  | order email time title maker | Email,Title,Date
          user_id,artist_id,track_id,ts               | customer maker item time     | user_id,track_id,ts
          user,artist,song_title,ts                   | customer maker title time    | user,song_title,ts
          user,show,episode,ts                        | customer maker title time    | user,episode,ts
          customer,product_vendor,item_name,date      | customer maker title time    | customer,item_name,date
          customer,product_brand,title,date           | customer maker title time    | customer,title,date
          customer,store,product_name,date            | customer any title time      | customer,product_name,date
          card,book,author,date                       | customer title maker time    | card,book,date
          Email,Vendor,Description,Date               | email maker title time       | Email,Description,Date
          email,book,author,date                      | email title maker time       | email,book,date
          customer,order_ref,store,date               | customer order till time     | customer,store,date
          user_id,product_id,variant,ts               | customer maker item time     | user_id,product_id,ts
          """)
  void anItemBeatsItsAttribute(String header, String contents, String columns) {
    assertReading(header, contents, columns);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          date,card,merchant,merchant_id,amount | time customer title item price   | card,merchant_id,date
          date,card,merchant,merchant_id,amount | time customer renamed item price | card,merchant_id,date
          date,card,merchant,merchant_id,amount | time channel title item price    | card,merchant_id,date
          date,card,merchant,merchant_id,sector | time customer title item maker   | card,merchant_id,date
          date,card,holder,merchant,merchant_id | time customer person title item  | card,merchant_id,date
          date,ref,card,issuer,merchant         | time order customer town title   | card,merchant,date
          customer,customer_id,drug,date        | person customer title time       | customer_id,drug,date
          doctor,doctor_no,drug,date            | person customer title time       | doctor_no,drug,date
          user,movie,film_code,ts               | customer title item time         | user,film_code,ts
          employee_id,manager_id,date           | customer town time               | employee_id,manager_id,date
          a,b,date                              | town customer time               | a,b,date
          """)
  void columnsThatMapOneToOneAreOneEnd(String header, String contents, String columns) {
    assertReading(header, contents, columns);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          Order Number,Order Date,Email,SKU          | order time email item          | Email,SKU,Order Date
          Order Number,Order Date,E-Mail Address,SKU | order time customer item       | E-Mail Address,SKU,Order Date
          Order Number,Order Date,Billing Phone,SKU  | order time customer item       | Billing Phone,SKU,Order Date
          Order Number,Order Date,Contact Email,SKU  | order time email item          | Contact Email,SKU,Order Date
          Order Number,Order Date,Courriel,SKU       | order time email item          | Courriel,SKU,Order Date
          Order Number,Order Date,Handy,SKU          | order time phone item          | Handy,SKU,Order Date
          Order Number,Order Date,Phone,Email,SKU    | order time phone%50 email item | Email,SKU,Order Date
          Order Number,Order Date,Email,Source,SKU   | order time email channel item  | Email,SKU,Order Date
          Order Number,Order Date,Billing Name,SKU   | order time person item         | Billing Name,SKU,Order Date
          Order Number,Order Date,Loyalty No,SKU     | order time customer item       | Loyalty No,SKU,Order Date
          Order Number,Order Date,Till No,SKU        | order time till item           | Order Number,SKU,Order Date
          Order Number,Order Date,Vendor Email,SKU   | order time makerEmail item     | Order Number,SKU,Order Date
          customer_id,email,sku,date                 | customer email item time       | customer_id,sku,date
          writer,addressee,date                      | email anyEmail time            | writer,addressee,date
          email,friend_email,date                    | email anyEmail time            | email,friend_email,date
          """)
  void aContactDetailNamesTheCustomer(String header, String contents, String columns) {
    assertReading(header, contents, columns);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          user_id,anonymous_id,product_id,timestamp  | customer%10 device item time      | anonymous_id,product_id,timestamp
          user_id,anonymous_id,product_id,timestamp  | customer%10 any item time         | anonymous_id,product_id,timestamp
          user_id,cookie,product_id,timestamp        | customer%70 device item time      | cookie,product_id,timestamp
          user_id,session_id,product_id,timestamp    | customer%10 order item time       | session_id,product_id,timestamp
          customer_id,email,order_id,sku,date        | customer%30 email order item time | email,sku,date
          email,sku,product_name,date                | email item%60 title time          | email,product_name,date
          Email,Paid at,Created at,SKU               | email time%50 time item           | Email,SKU,Created at
          InvoiceNo,StockCode,InvoiceDate,CustomerID | order item time customer%70       | CustomerID,StockCode,InvoiceDate
          user_id,browser,product_id,timestamp       | customer%40 till item time        | user_id,product_id,timestamp
          user1,user2,room,ts                        | customer any%70 till time         | user1,user2,ts
          """)
  void aFullColumnBeatsOneWithGaps(String header, String contents, String columns) {
    assertReading(header, contents, columns);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          household_key,BASKET_ID,DAY,PRODUCT_ID,TRANS_TIME | customer order day item hhmm | household_key,PRODUCT_ID,DAY
          household_key,PRODUCT_ID,TRANS_TIME,DAY,WEEK_NO   | customer item hhmm day any   | household_key,PRODUCT_ID,DAY
          household_key,PRODUCT_ID,TRANS_TIME,DAY_NO        | customer item hhmm day       | household_key,PRODUCT_ID,DAY_NO
          """)
  void aTimeOfDayIsNotTheTime(String header, String contents, String columns) {
    assertReading(header, contents, columns);
  }

  @Test
  void whatTheValuesLeaveOpenIsNotGuessed() {
    assertThatThrownBy(() -> read("patron,title,author,date", "customer title maker time"))
        .hasMessageEndingWith("one of: patron, title");
  }

  @Test
  void aGivenSourceStillGetsTheItem() {
    EventFile file =
        read("Name,Email,Created at,Lineitem name,Vendor", "order email time title maker", "Email");
    assertThat(file.columns()).containsExactly("Email", "Lineitem name", "Created at");
    assertThat(file.bipartite()).isTrue();
  }

  @Test
  void anOverruledNameIsReportedAndStillSaysTheKind() {
    EventFile file = read("user,dish,restaurant,date", "customer item maker time");
    assertThat(file.notes())
        .contains(
            "The target 'dish' is a guess, as it determines 'restaurant'; --target names another"
                + " column");
    assertThat(file.bipartite()).isTrue();
  }

  @Test
  void theFullColumnKeepsEveryRowUnlessTheOtherIsGiven() {
    String header = "user_id,anonymous_id,product_id,timestamp";
    String contents = "customer%10 device item time";
    EventFile file = read(header, contents);
    assertThat(file.events()).hasSize(ROWS);
    assertThat(file.notes().toString()).contains("is fuller than 'user_id'");
    assertThat(read(header, contents, "user_id").events()).hasSize(ROWS / 10);
  }

  @Test
  void endsThatMapOneToOneAreRefusedUnlessBothAreNamed() {
    String header = "date,merchant,merchant_id,amount";
    String contents = "time title item price";
    assertThatThrownBy(() -> read(header, contents))
        .isInstanceOf(Problem.class)
        .hasMessageContainingAll("map one to one", "--source and --target");
    assertThat(
            Stream.of(
                read(header, contents, "merchant", "merchant_id"),
                read("from,to,time", "title item time")))
        .allSatisfy(file -> assertThat(file.notes().toString()).contains("map one to one"));
  }

  @Test
  void aGivenEndIsNotPairedWithItsOwnId() {
    String header = "date,card,merchant,merchant_id";
    String contents = "time customer title item";
    assertThat(read(header, contents, "merchant").columns().get(1)).isEqualTo("card");
    assertThat(read(header, contents, null, "merchant").columns().get(0)).isEqualTo("card");
  }
}
