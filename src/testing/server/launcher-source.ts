/**
 * The Java program that runs the nodes named by its arguments. It is text here so that it survives bundlers.
 *
 * IoTDB before 2.0.7 listens on the wildcard address whatever it is told, so the launcher makes that address mean
 * loopback. Its standard input is a pipe from Node, which closes however Node ends: that is the signal to stop.
 */
export const LAUNCHER_SOURCE = `
import java.io.File;
import java.io.OutputStream;
import java.lang.reflect.Field;
import java.net.InetAddress;
import java.net.InetSocketAddress;

public class Launcher {
  public static void main(String[] nodeClasses) throws Exception {
    confineToLoopback();
    loadDefaults();
    for (String nodeClass : nodeClasses) new Thread(() -> run(nodeClass)).start();
    System.in.transferTo(OutputStream.nullOutputStream());

    String temporary = System.getProperty("launcher.temporary");
    if (temporary != null) {
      delete(new File(temporary));
      Runtime.getRuntime().halt(0);
    }
    new Thread(() -> System.exit(0)).start();
    Thread.sleep(60_000);
    Runtime.getRuntime().halt(1);
  }

  static void confineToLoopback() throws Exception {
    Field implField = InetAddress.class.getDeclaredField("impl");
    implField.setAccessible(true);
    Object impl = implField.get(null);
    Field wildcard = impl.getClass().getDeclaredField("anyLocalAddress");
    wildcard.setAccessible(true);
    wildcard.set(impl, InetAddress.getByName("127.0.0.1"));
    if (!new InetSocketAddress(0).getAddress().isLoopbackAddress()) {
      throw new IllegalStateException("This JDK cannot be confined to loopback. Use JDK 17 to 25.");
    }
  }

  // IoTDB fills this table at first use, without a lock, so the second node of a JVM could find it half empty.
  static void loadDefaults() throws Exception {
    try {
      Class.forName("org.apache.iotdb.commons.conf.ConfigurationFileUtils")
          .getMethod("getConfigurationDefaultValue", String.class)
          .invoke(null, "cluster_name");
    } catch (ClassNotFoundException | NoSuchMethodException otherRelease) {
      // It has no such table.
    }
  }

  static void run(String nodeClass) {
    try {
      Class.forName(nodeClass).getMethod("main", String[].class).invoke(null, (Object) new String[] {"-s"});
    } catch (Throwable failure) {
      failure.printStackTrace();
      Runtime.getRuntime().halt(1);
    }
  }

  static void delete(File file) {
    File[] children = file.listFiles();
    if (children != null) for (File child : children) delete(child);
    file.delete();
  }
}
`;
