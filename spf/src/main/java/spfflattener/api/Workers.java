package spfflattener.api;

import java.util.concurrent.Executor;
import java.util.concurrent.LinkedTransferQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;

/**
 * Daemon threads for the user's code, which may block. A thread starts only when all others are
 * busy, and at the limit work waits its turn. No work is ever dropped.
 */
final class Workers implements Executor {
  private static final int MAX_THREADS = 256;
  private static final int IDLE_SECONDS = 30;

  /** Refuses work that no thread is waiting for, which makes the pool grow before it queues. */
  private static final class HandOver extends LinkedTransferQueue<Runnable> {
    private static final long serialVersionUID = 1;

    @Override
    public boolean offer(Runnable work) {
      return tryTransfer(work);
    }
  }

  private final HandOver waiting = new HandOver();
  private final ThreadPoolExecutor pool;

  Workers(String name) {
    pool =
        new ThreadPoolExecutor(
            0,
            MAX_THREADS,
            IDLE_SECONDS,
            TimeUnit.SECONDS,
            waiting,
            work -> daemon(work, name),
            (work, unused) -> queue(work));
  }

  private static Thread daemon(Runnable work, String name) {
    Thread thread = new Thread(work, name);
    thread.setDaemon(true);
    return thread;
  }

  private void queue(Runnable work) {
    waiting.put(work);
    if (pool.isShutdown() && waiting.remove(work)) {
      work.run();
    }
  }

  @Override
  public void execute(Runnable work) {
    pool.execute(work);
  }

  /** The threads end when the waiting work is done. Later work runs on the caller's thread. */
  void close() {
    pool.shutdown();
  }
}
