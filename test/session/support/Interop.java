import java.time.LocalDate;
import java.util.*;
import org.apache.iotdb.isession.SessionDataSet;
import org.apache.iotdb.session.Session;
import org.apache.tsfile.enums.TSDataType;
import org.apache.tsfile.read.common.Field;
import org.apache.tsfile.read.common.RowRecord;
import org.apache.tsfile.utils.Binary;
import org.apache.tsfile.write.record.Tablet;
import org.apache.tsfile.write.schema.MeasurementSchema;

/** Arguments: host, port, user, password, a device to print, a device to write. Rows are as in ten-types.ts. */
public class Interop {
  static final String[] TYPES =
      "BOOLEAN INT32 INT64 FLOAT DOUBLE TEXT TIMESTAMP DATE BLOB STRING".split(" ");
  static final Object[] FULL = {
    true, Integer.MIN_VALUE, 9007199254740993L, 1.5f, -0.1, utf8("\u6e29\u5ea6\ud83d\ude42"), 1709164800123L,
    LocalDate.of(2024, 2, 29), new Binary(new byte[] {0x61, 0, -1, -128}), utf8("it's")
  };
  static final Object[] EMPTY = {
    false, 0, Long.MIN_VALUE, 0f, 0d, utf8(""), 0L, LocalDate.of(1000, 1, 1), utf8(""), utf8("")
  };

  static Binary utf8(String text) {
    return new Binary(text, java.nio.charset.StandardCharsets.UTF_8);
  }

  static Object cell(int row, int column) {
    return row == 1 ? EMPTY[column] : row - 2 == column ? null : FULL[column];
  }

  static Object valueOf(Field field) {
    if (field.getDataType() == null) return null;
    return switch (field.getDataType()) {
      case TEXT, STRING, BLOB -> field.getBinaryV();
      case DATE -> field.getDateV();
      default -> field.getObjectValue(field.getDataType());
    };
  }

  public static void main(String[] args) throws Exception {
    Session session = new Session(args[0], Integer.parseInt(args[1]), args[2], args[3]);
    session.open();

    SessionDataSet rows = session.executeQueryStatement("SELECT c0,c1,c2,c3,c4,c5,c6,c7,c8,c9 FROM " + args[4]);
    while (rows.hasNext()) {
      RowRecord row = rows.next();
      for (int column = 0; column < TYPES.length; column++) {
        Object value = valueOf(row.getFields().get(column));
        boolean same = Objects.equals(value, cell((int) row.getTimestamp(), column));
        System.out.println("cell " + (same ? "same" : row.getTimestamp() + "," + column + " is " + value));
      }
    }

    // A raw list, since its element type differs between 1.3 and 2.0.
    List schemas = new ArrayList<>();
    for (String type : TYPES) schemas.add(new MeasurementSchema("c" + schemas.size(), TSDataType.valueOf(type)));
    Tablet tablet = new Tablet(args[5], schemas, 100);
    for (int row = 0; row < TYPES.length + 2; row++) {
      tablet.addTimestamp(row, row);
      for (int column = 0; column < TYPES.length; column++) tablet.addValue("c" + column, row, cell(row, column));
    }
    // Java's client of 1.3 needs the row count, a public field there, and a date even in a cell that is marked null.
    if (Arrays.stream(Tablet.class.getFields()).anyMatch(field -> field.getName().equals("rowSize"))) {
      Tablet.class.getField("rowSize").set(tablet, TYPES.length + 2);
      Object[] columns = (Object[]) Tablet.class.getField("values").get(tablet);
      Arrays.asList((LocalDate[]) columns[7]).replaceAll(day -> day == null ? LocalDate.EPOCH : day);
    }
    session.insertAlignedTablet(tablet);
    session.close();
  }
}
