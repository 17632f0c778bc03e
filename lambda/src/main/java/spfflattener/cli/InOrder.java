package spfflattener.cli;

import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.PrintStream;
import java.util.ArrayDeque;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;

/** Prints results in the order of their input lines, while later lines already wait for DNS. */
final class InOrder {
  /** More questions at once could overflow a resolver's socket. */
  private static final int MAX_WAITING = 64;

  private static final int MAX_UNPRINTED = 4096;

  private record Line<T>(CompletableFuture<T> result, Consumer<T> printer, boolean waited) {
    void print() {
      printer.accept(result.join());
    }
  }

  private final PrintStream out;
  private final Queue<Line<?>> unprinted = new ArrayDeque<>();
  private int waiting;

  InOrder(PrintStream out) {
    this.out = out;
  }

  /** The printer runs on the caller's thread, in this call or a later one. */
  <T> void add(CompletableFuture<T> result, Consumer<T> printer) {
    boolean waits = !result.isDone();
    unprinted.add(new Line<>(result, printer, waits));
    waiting += waits ? 1 : 0;
    while (!unprinted.isEmpty()
        && (unprinted.element().result().isDone()
            || waiting >= MAX_WAITING
            || unprinted.size() >= MAX_UNPRINTED)) {
      printNext();
    }
  }

  void add(Runnable printer) {
    add(CompletableFuture.completedFuture(printer), Runnable::run);
  }

  /** Waits for all results, and passes each on as soon as it can. */
  void flush() {
    while (!unprinted.isEmpty()) {
      if (!unprinted.element().result().isDone()) {
        out.flush();
      }
      printNext();
    }
    out.flush();
  }

  private void printNext() {
    Line<?> line = unprinted.remove();
    waiting -= line.waited() ? 1 : 0;
    line.print();
  }

  /** Whoever writes to a pipe may be waiting for the results so far before they write more. */
  InputStream flushingWhenIdle(InputStream input) {
    return new FilterInputStream(input) {
      @Override
      public int read(byte[] bytes, int offset, int length) throws IOException {
        if (isIdle(in)) {
          flush();
        }
        return in.read(bytes, offset, length);
      }
    };
  }

  private static boolean isIdle(InputStream input) {
    try {
      return input.available() == 0;
    } catch (IOException cannotTell) {
      return true;
    }
  }
}
