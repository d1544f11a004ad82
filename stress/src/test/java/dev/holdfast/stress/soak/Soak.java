package dev.holdfast.stress.soak;

import java.lang.management.ManagementFactory;
import java.lang.management.MemoryType;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.LongAdder;
import java.util.function.Consumer;
import java.util.logging.Logger;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Sixteen threads on three {@link Workload}s, with user code that misbehaves, for a given time. It
 * fails on a wrong answer, an unexplained exception, a thread that hangs, or growth.
 */
public final class Soak {
  private static final int THREADS = 16;
  private static final int CHECKPOINTS = 10;
  private static final long HEAP_SLACK_MB = 16;
  private static final int MAX_CACHE_THREADS = 64;
  private static final long HANG_SECONDS = 60;

  private final Findings findings = new Findings();
  private final Mischief mischief = new Mischief();
  private final List<Workload> workloads =
      List.of(
          new Ledger(mischief, findings),
          new Tallies(mischief, findings),
          new Handles(mischief, findings));
  private final List<Thread> threads = new ArrayList<>();
  private final LongAdder steps = new LongAdder();
  private volatile boolean stopping;

  private Soak() {}

  /** Takes the length of the run, such as {@code 90s} or {@code 10m}. */
  public static void main(String[] arguments) throws Exception {
    Matcher length = Pattern.compile("([1-9]\\d{0,5})([smh])").matcher(String.join(" ", arguments));
    if (!length.matches()) {
      System.err.println("Give the soak's length with a unit, such as -Dsoak=90s or -Dsoak=10m");
      System.exit(2);
    }
    run(Duration.parse("PT" + length.group()), System.out::println);
    if (VirtualThreads.areAvailable()) {
      VirtualThreads.loadAllAtOnce();
      System.out.printf("%,d virtual threads loaded at once.%n", VirtualThreads.LOADS);
    } else {
      System.out.println("Virtual threads were not tried: they need Java 21 or later.");
    }
    System.out.println("The soak passed.");
  }

  static void run(Duration length, Consumer<String> progress) throws InterruptedException {
    Soak soak = new Soak();
    Logger logger = Logger.getLogger("dev.holdfast");
    logger.addHandler(soak.findings);
    logger.setUseParentHandlers(false);
    try {
      soak.start();
      soak.watch(length, progress);
    } finally {
      soak.stop();
      logger.setUseParentHandlers(true);
      logger.removeHandler(soak.findings);
    }
    soak.findings.throwFirst();
  }

  private void start() {
    for (int number = 0; number < THREADS; number++) {
      // A small stack overflows sooner.
      Thread thread = new Thread(null, this::work, "soak-" + number, 256 * 1024);
      thread.setDaemon(true);
      thread.start();
      threads.add(thread);
    }
  }

  private void work() {
    ThreadLocalRandom random = ThreadLocalRandom.current();
    while (!stopping) {
      try {
        workloads.get(random.nextInt(workloads.size())).step(random);
      } catch (Throwable e) {
        if (!Mischief.explains(e)) {
          findings.add("a call threw " + e, e);
        }
      }
      Thread.interrupted();
      steps.increment();
    }
  }

  private void watch(Duration length, Consumer<String> progress) throws InterruptedException {
    long firstHeap = 0;
    for (int checkpoint = 1; checkpoint <= CHECKPOINTS && findings.isEmpty(); checkpoint++) {
      TimeUnit.NANOSECONDS.sleep(length.toNanos() / CHECKPOINTS);
      long heap = liveMegabytes();
      firstHeap = checkpoint == 1 ? heap : firstHeap;
      int cacheThreads = cacheThreads().size();
      progress.accept(
          "%3d%%  %,13d steps  %,9d misbehaviours  %3d MB live  %2d cache threads"
              .formatted(
                  100 * checkpoint / CHECKPOINTS,
                  steps.sum(),
                  mischief.strikes(),
                  heap,
                  cacheThreads));
      findings.require(heap <= firstHeap + HEAP_SLACK_MB, "the heap grew to " + heap + " MB");
      findings.require(cacheThreads <= MAX_CACHE_THREADS, "threads grew to " + cacheThreads);
    }
  }

  private void stop() throws InterruptedException {
    stopping = true;
    if (haveEnded(threads)) {
      mischief.stop();
      workloads.forEach(Workload::finish);
      haveEnded(cacheThreads());
    }
  }

  private boolean haveEnded(List<Thread> ending) throws InterruptedException {
    for (Thread thread : ending) {
      TimeUnit.SECONDS.timedJoin(thread, HANG_SECONDS);
      if (thread.isAlive()) {
        Throwable where = new Throwable("It is here");
        where.setStackTrace(thread.getStackTrace());
        findings.add(thread.getName() + " does not end", where);
        return false;
      }
    }
    return true;
  }

  /** Reads what the collection left, since the threads allocate again at once. */
  private static long liveMegabytes() {
    System.gc();
    return ManagementFactory.getMemoryPoolMXBeans().stream()
            .filter(pool -> pool.getType() == MemoryType.HEAP && pool.getCollectionUsage() != null)
            .mapToLong(pool -> pool.getCollectionUsage().getUsed())
            .sum()
        >> 20;
  }

  private static List<Thread> cacheThreads() {
    return Thread.getAllStackTraces().keySet().stream()
        .filter(thread -> thread.getName().startsWith("holdfast-"))
        .toList();
  }
}
