package spfflattener.testing;

import java.io.IOException;

/** Like {@link Runnable}, but it may fail as I/O does. */
@FunctionalInterface
interface IoAction {
  void run() throws IOException;
}
