import com.sun.management.OperatingSystemMXBean;
import java.io.BufferedReader;
import java.io.InputStreamReader;
import java.lang.management.ManagementFactory;
import java.net.URI;
import java.nio.charset.StandardCharsets;
import java.util.*;
import java.util.concurrent.*;
import org.apache.iotdb.isession.ITableSession;
import org.apache.iotdb.isession.SessionDataSet;
import org.apache.iotdb.isession.pool.ITableSessionPool;
import org.apache.iotdb.session.Session;
import org.apache.iotdb.session.TableSessionBuilder;
import org.apache.iotdb.session.pool.SessionPool;
import org.apache.iotdb.session.pool.TableSessionPoolBuilder;
import org.apache.tsfile.enums.ColumnCategory;
import org.apache.tsfile.enums.TSDataType;
import org.apache.tsfile.utils.Binary;
import org.apache.tsfile.write.record.Tablet;
import org.apache.tsfile.write.schema.IMeasurementSchema;
import org.apache.tsfile.write.schema.MeasurementSchema;

/** The official Java client on the plain rows of workload.ts, driven as commands.ts describes. */
public class JavaClient {
  record Reading(String id, long time, double power, double energy, double volts, double amps,
      float rpm, float pitch, float heading, int status, long counter, boolean online) {}

  record Command(String task, boolean table, int rows, int devices, int connections) {}

  record Tally(long rows, long sum) {}

  static final String PATH = "root.bench.readings.";
  static final long FIRST_TIME = 1_700_092_800_000L;
  static final int STEP_MS = 10;
  // To see whether other sizes serve Java better: JAVA_TOOL_OPTIONS=-DtabletRows=1000 npm run bench
  static final int TABLET_ROWS = Integer.getInteger("tabletRows", 10_000);
  static final int FETCH_SIZE = Integer.getInteger("fetchSize", 10_000);
  static final int POOL_SIZE = Integer.getInteger("poolSize", 8);
  static final List<String> NAMES =
      List.of("power", "energy", "volts", "amps", "rpm", "pitch", "heading", "status", "counter", "online");
  static final List<TSDataType> TYPES =
      List.of(TSDataType.DOUBLE, TSDataType.DOUBLE, TSDataType.DOUBLE, TSDataType.DOUBLE, TSDataType.FLOAT,
          TSDataType.FLOAT, TSDataType.FLOAT, TSDataType.INT32, TSDataType.INT64, TSDataType.BOOLEAN);

  static final List<Session> sessions = new ArrayList<>();
  static final List<ITableSession> tableSessions = new ArrayList<>();
  static SessionPool pool;
  static ITableSessionPool tablePool;
  static List<Reading> input = List.of();

  public static void main(String[] arguments) throws Exception {
    URI url = URI.create(System.getenv("IOTDB_URL"));
    List<String> nodes = List.of(url.getHost() + ":" + url.getPort());
    // Tablets go plain: the server is older than this client's encoded ones.
    for (int lane = 0; lane < 2; lane++) {
      Session session =
          new Session.Builder().nodeUrls(nodes).fetchSize(FETCH_SIZE).enableAutoFetch(false)
              .enableIoTDBRpcCompression(false).build();
      session.open();
      sessions.add(session);
      tableSessions.add(
          new TableSessionBuilder().nodeUrls(nodes).database("bench").fetchSize(FETCH_SIZE).enableAutoFetch(false)
              .enableCompression(false).build());
    }
    pool = new SessionPool.Builder().nodeUrls(nodes).maxSize(POOL_SIZE).enableAutoFetch(false).build();
    tablePool =
        new TableSessionPoolBuilder().nodeUrls(nodes).database("bench").maxSize(POOL_SIZE).enableAutoFetch(false)
            .enableIoTDBRpcCompression(false).build();

    ExecutorService threads = Executors.newFixedThreadPool(200);
    BufferedReader commands = new BufferedReader(new InputStreamReader(System.in));
    try {
      for (String line; (line = commands.readLine()) != null; ) {
        String[] words = line.split(" ");
        int[] numbers = Arrays.stream(words, 2, 5).mapToInt(Integer::parseInt).toArray();
        run(new Command(words[0], words[1].equals("table"), numbers[0], numbers[1], numbers[2]), threads);
      }
    } finally {
      threads.shutdownNow();
    }
    System.exit(0);
  }

  static void run(Command command, ExecutorService threads) throws Exception {
    boolean reads = List.of("all", "batches").contains(command.task);
    if (reads) input = List.of();
    else if (input.size() != command.rows) input = readings(command);

    List<Callable<Tally>> lanes = new ArrayList<>();
    boolean handlers = command.task.equals("handlers");
    for (int next = 0; next < (handlers ? command.devices : command.connections); next++) {
      int lane = next;
      lanes.add(() -> reads ? read(command, lane)
          : handlers ? handle(command, lane) : command.task.equals("single") ? insertEach(command) : insert(command, lane));
    }
    System.gc();

    var system = (OperatingSystemMXBean) ManagementFactory.getOperatingSystemMXBean();
    long cpuBefore = system.getProcessCpuTime();
    long start = System.nanoTime();
    long rows = 0;
    long sum = 0;
    for (Future<Tally> lane : threads.invokeAll(lanes)) {
      rows += lane.get().rows;
      sum += lane.get().sum;
    }
    double wall = (System.nanoTime() - start) / 1e6;
    double cpu = (system.getProcessCpuTime() - cpuBefore) / 1e6;
    System.out.printf(Locale.ROOT, "{\"wall\":%f,\"cpu\":%f,\"rows\":%d,\"sum\":%d}%n", wall, cpu, rows, sum);
  }

  static List<Reading> readings(Command command) {
    String[] ids = new String[command.devices];
    Arrays.setAll(ids, device -> "d" + device);
    List<Reading> readings = new ArrayList<>(command.rows);
    for (int n = 0; n < command.rows; n++) {
      double level = n * 7919L % 10_007 / 7.0;
      readings.add(new Reading(ids[n % ids.length], FIRST_TIME + (long) (n / ids.length) * STEP_MS, level, level + 1,
          level + 2, level + 3, (float) (level + 4), (float) (level + 5), (float) (level + 6), n % 1000, n, n % 2 == 0));
    }
    return readings;
  }

  /** A tablet for each device, filled through its arrays, which is faster than addValue. Lanes share out the devices. */
  static Tally insert(Command command, int lane) throws Exception {
    Map<String, Tablet> tablets = new HashMap<>();
    for (Reading reading : input) {
      if (Math.floorMod(reading.id.hashCode(), command.connections) != lane) continue;
      Tablet tablet = tablets.get(reading.id);
      if (tablet == null) tablets.put(reading.id, tablet = newTablet(command, reading.id, TABLET_ROWS));
      if (add(tablet, reading).getRowSize() == TABLET_ROWS) send(command, lane, tablet);
    }
    for (Tablet tablet : tablets.values()) if (tablet.getRowSize() > 0) send(command, lane, tablet);
    return new Tally(0, 0);
  }

  static Tablet add(Tablet tablet, Reading reading) {
    int row = tablet.getRowSize();
    Object[] columns = tablet.getValues();
    tablet.getTimestamps()[row] = reading.time;
    ((double[]) columns[0])[row] = reading.power;
    ((double[]) columns[1])[row] = reading.energy;
    ((double[]) columns[2])[row] = reading.volts;
    ((double[]) columns[3])[row] = reading.amps;
    ((float[]) columns[4])[row] = reading.rpm;
    ((float[]) columns[5])[row] = reading.pitch;
    ((float[]) columns[6])[row] = reading.heading;
    ((int[]) columns[7])[row] = reading.status;
    ((long[]) columns[8])[row] = reading.counter;
    ((boolean[]) columns[9])[row] = reading.online;
    tablet.setRowSize(row + 1);
    return tablet;
  }

  static Tablet newTablet(Command command, String id, int rows) {
    List<IMeasurementSchema> schemas = new ArrayList<>();
    for (int at = 0; at < NAMES.size(); at++) schemas.add(new MeasurementSchema(NAMES.get(at), TYPES.get(at)));
    if (!command.table) return new Tablet(PATH + id, schemas, rows);

    Tablet tablet = new Tablet("readings", with(NAMES, "id"), with(TYPES, TSDataType.STRING),
        with(Collections.nCopies(NAMES.size(), ColumnCategory.FIELD), ColumnCategory.TAG), rows);
    Arrays.fill((Binary[]) tablet.getValues()[NAMES.size()], new Binary(id, StandardCharsets.UTF_8));
    return tablet;
  }

  static <T> List<T> with(List<T> list, T last) {
    List<T> longer = new ArrayList<>(list);
    longer.add(last);
    return longer;
  }

  static void send(Command command, int lane, Tablet tablet) throws Exception {
    if (command.table) tableSessions.get(lane).insert(tablet);
    else sessions.get(lane).insertAlignedTablet(tablet, true);
    tablet.setRowSize(0);
  }

  static List<Object> values(Reading it) {
    return List.of(it.power, it.energy, it.volts, it.amps, it.rpm, it.pitch, it.heading, it.status, it.counter, it.online);
  }

  /** A table has no call for a record, so it gets a tablet of one row. */
  static Tally insertEach(Command command) throws Exception {
    for (Reading it : input) {
      if (command.table) tableSessions.get(0).insert(add(newTablet(command, it.id, 1), it));
      else sessions.get(0).insertAlignedRecord(PATH + it.id, it.time, NAMES, TYPES, values(it));
    }
    return new Tally(0, 0);
  }

  /** One device's rows, each through the pool. */
  static Tally handle(Command command, int device) throws Exception {
    for (int at = device; at < input.size(); at += command.devices) {
      Reading it = input.get(at);
      if (!command.table) pool.insertAlignedRecord(PATH + it.id, it.time, NAMES, TYPES, values(it));
      else try (ITableSession session = tablePool.getSession()) {
        session.insert(add(newTablet(command, it.id, 1), it));
      }
    }
    return new Tally(0, 0);
  }

  static Reading fromIterator(SessionDataSet.DataIterator at) throws Exception {
    return new Reading("d0", at.getLong(1), at.getDouble(2), at.getDouble(3), at.getDouble(4), at.getDouble(5),
        at.getFloat(6), at.getFloat(7), at.getFloat(8), at.getInt(9), at.getLong(10), at.getBoolean(11));
  }

  /**
   * Through the iterator, the client's fastest way.
   * Two lanes take half of the time range each.
   */
  static Tally read(Command command, int lane) throws Exception {
    String fields = String.join(", ", NAMES);
    long middle = FIRST_TIME + (long) command.rows / 2 * STEP_MS;
    String half = command.connections == 1 ? "" : "time " + (lane == 0 ? "< " : ">= ") + middle;
    int keptAtMost = command.task.equals("batches") ? FETCH_SIZE : Integer.MAX_VALUE;

    List<Reading> kept = new ArrayList<>();
    long rows = 0;
    long sum = 0;
    try (SessionDataSet result = command.table
        ? tableSessions.get(lane).executeQueryStatement("SELECT time, " + fields + " FROM readings WHERE id = 'd0'"
            + (half.isEmpty() ? "" : " AND " + half) + " ORDER BY id, time")
        : sessions.get(lane).executeQueryStatement(
            "SELECT " + fields + " FROM " + PATH + "d0" + (half.isEmpty() ? "" : " WHERE " + half))) {
      for (SessionDataSet.DataIterator at = result.iterator(); at.next(); rows++) {
        Reading reading = fromIterator(at);
        if (kept.size() == keptAtMost) kept.clear();
        kept.add(reading);
        sum += reading.status;
      }
    }
    return new Tally(rows, sum);
  }
}
