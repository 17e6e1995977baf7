import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.spi.ToolProvider;

/**
 * Runs javac on many programs in one JVM, which is far quicker than a JVM for each. Every argument
 * is a file of javac's arguments, one a line; a failure is written beside it, as FILE.errors.
 */
final class CompileAll {
    private CompileAll() {}

    public static void main(String[] argumentFiles) throws IOException {
        ToolProvider javac = ToolProvider.findFirst("javac").orElseThrow();
        for (String file : argumentFiles) {
            StringWriter log = new StringWriter();
            PrintWriter writer = new PrintWriter(log, true);
            if (javac.run(writer, writer, Files.readAllLines(Path.of(file)).toArray(String[]::new)) != 0) {
                Files.writeString(Path.of(file + ".errors"), log.toString());
            }
        }
    }
}
